#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace uscan {

inline constexpr char32_t kReplacementCharacter = 0xFFFD;

enum class TextEncoding : uint8_t { utf8, utf16le, utf16be, utf32le, utf32be };

struct CodePoint {
  char32_t value;
  uint8_t length;  // In bytes. An invalid byte is U+FFFD of length 1.
  bool valid;
};

// The first code point of UTF-8 text that is not empty.
CodePoint first_code_point(std::string_view text);

// Surrogates and values past U+10FFFF become U+FFFD.
void append_utf8(std::string& out, char32_t value);

// Nothing unless all are digits, and their number is that of a character.
std::optional<char32_t> parse_code_point(std::string_view digits, int base);

bool is_valid_utf8(std::string_view text);

// Each invalid byte becomes U+FFFD.
std::string to_valid_utf8(std::string_view text);

// Each invalid byte counts as one.
size_t count_code_points(std::string_view text);

// Appends UTF-16 or UTF-32 `bytes` as UTF-8 and returns how many were used. Unless `last`, an unfinished code point
// is left for the next call. An invalid unit becomes U+FFFD.
size_t transcode_to_utf8(std::string_view bytes, TextEncoding encoding, bool last, std::string& out);

// Safe for a terminal or a log: control characters, bidirectional controls and invalid bytes become \x1b or \u{202e}.
std::string printable(std::string_view text);

}  // namespace uscan
