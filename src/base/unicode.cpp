#include "uscan/base/unicode.h"

#include <fmt/core.h>

#include <charconv>
#include <cstring>

namespace uscan {
namespace {

constexpr bool is_surrogate(char32_t value) { return value >= 0xD800 && value <= 0xDFFF; }

char32_t unit_at(const char* bytes, size_t width, bool big_endian) {
  char32_t unit = 0;
  for (size_t i = 0; i < width; ++i)
    unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : width - 1 - i]);
  return unit;
}

// Characters that move the cursor, end a line or reorder what is shown.
constexpr bool is_control(char32_t value) {
  return value < 0x20 || (value >= 0x7F && value <= 0x9F) || value == 0x061C || value == 0x200E || value == 0x200F ||
         (value >= 0x2028 && value <= 0x202E) || (value >= 0x2066 && value <= 0x2069);
}

}  // namespace

CodePoint first_code_point(std::string_view text) {
  constexpr CodePoint kInvalid{kReplacementCharacter, 1, false};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1, true};
  const uint8_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return kInvalid;
  char32_t value = lead & (0x7F >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return kInvalid;
    value = value << 6 | (text[i] & 0x3F);
  }
  const char32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
  if (value < least || value > 0x10FFFF || is_surrogate(value)) return kInvalid;
  return {value, length, true};
}

void append_utf8(std::string& out, char32_t value) {
  if (value < 0x80) {
    out += static_cast<char>(value);
    return;
  }
  if (value > 0x10FFFF || is_surrogate(value)) value = kReplacementCharacter;
  const int tail = value >= 0x10000 ? 3 : value >= 0x800 ? 2 : 1;
  out += static_cast<char>(0xFF80 >> tail | value >> (6 * tail));
  for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | (value >> (6 * i) & 0x3F));
}

std::optional<char32_t> parse_code_point(std::string_view digits, int base) {
  uint32_t code = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code, base);
  if (error != std::errc() || end != digits.data() + digits.size() || code > 0x10FFFF || is_surrogate(code)) {
    return std::nullopt;
  }
  return code;
}

bool is_valid_utf8(std::string_view text) {
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    if (!point.valid) return false;
    text.remove_prefix(point.length);
  }
  return true;
}

std::string to_valid_utf8(std::string_view text) {
  std::string valid;
  valid.reserve(text.size());
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    append_utf8(valid, point.value);
    text.remove_prefix(point.length);
  }
  return valid;
}

size_t count_code_points(std::string_view text) {
  size_t count = 0;
  while (!text.empty()) {
    uint64_t word = 0x80;
    if (text.size() >= sizeof word) std::memcpy(&word, text.data(), sizeof word);
    const bool all_ascii = (word & 0x8080808080808080) == 0;
    count += all_ascii ? sizeof word : 1;
    text.remove_prefix(all_ascii ? sizeof word : first_code_point(text).length);
  }
  return count;
}

size_t transcode_to_utf8(std::string_view bytes, TextEncoding encoding, bool last, std::string& out) {
  const size_t width = encoding == TextEncoding::utf16le || encoding == TextEncoding::utf16be ? 2 : 4;
  const bool big_endian = encoding == TextEncoding::utf16be || encoding == TextEncoding::utf32be;
  size_t at = 0;
  for (; at + width <= bytes.size(); at += width) {
    char32_t value = unit_at(&bytes[at], width, big_endian);
    if (width == 2 && value >= 0xD800 && value <= 0xDBFF) {
      const bool has_next = at + 4 <= bytes.size();
      if (!has_next && !last) return at;
      const char32_t low = has_next ? unit_at(&bytes[at + 2], width, big_endian) : 0;
      if (low >= 0xDC00 && low <= 0xDFFF) {
        value = 0x10000 + ((value - 0xD800) << 10) + (low - 0xDC00);
        at += 2;
      }
    }
    append_utf8(out, value);
  }
  if (!last || at == bytes.size()) return at;
  append_utf8(out, kReplacementCharacter);
  return bytes.size();
}

std::string printable(std::string_view text) {
  std::string safe;
  safe.reserve(text.size());
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    if (point.valid && !is_control(point.value)) {
      safe += text.substr(0, point.length);
    } else if (point.length == 1) {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    } else {
      safe += fmt::format("\\u{{{:x}}}", static_cast<uint32_t>(point.value));
    }
    text.remove_prefix(point.length);
  }
  return safe;
}

}  // namespace uscan
