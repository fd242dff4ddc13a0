#include "uscan/base/rich_text.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "uscan/base/unicode.h"

namespace uscan::rich_text {
namespace {

constexpr size_t kLongestWord = 32;
constexpr size_t kLongestNumber = 11;

// The other control words only set a style. A field's instruction and its result are texts of their own.
constexpr std::array<std::string_view, 9> kLineBreaks = {"par",  "pard",    "line",    "row",     "page",
                                                         "sect", "fldinst", "fldrslt", "footnote"};

std::string letter(char32_t code) {
  std::string text;
  append_utf8(text, code);
  return text;
}

bool is_hex_escape(std::string_view text) {
  return text.size() >= 4 && text.starts_with("\\'") && is_hex(text[2]) && is_hex(text[3]);
}

// A backslash, letters, perhaps a number, and perhaps one blank to end them.
Markup read_control_word(std::string_view text) {
  size_t word_end = 1;
  while (word_end < text.size() && word_end <= kLongestWord && is_alpha(text[word_end])) ++word_end;
  const std::string_view word = text.substr(1, word_end - 1);
  const std::string_view digits = text.substr(word_end, kLongestNumber);
  int number = 0;
  size_t size = std::from_chars(digits.data(), digits.data() + digits.size(), number).ptr - text.data();
  if (text.substr(size).starts_with(' ')) ++size;
  if (word == "u") {
    // What follows stands in for the letter, for readers that know no Unicode.
    const size_t stand_in = is_hex_escape(text.substr(size)) ? 4 : text.substr(size).starts_with('?') ? 1 : 0;
    return {size + stand_in, letter(static_cast<uint16_t>(number)), word};
  }
  if (word == "tab" || word == "cell") return {size, "\t", word};
  return {size, std::ranges::count(kLineBreaks, word) > 0 ? "\n" : "", word};
}

}  // namespace

Markup read_markup(std::string_view text) {
  if (text.front() != '\\' || text.size() == 1) return {1};
  const char sign = text[1];
  if (is_alpha(sign)) return read_control_word(text);
  if (is_hex_escape(text)) return {4, letter(hex_value(text[2]) << 4 | hex_value(text[3]))};
  if (sign == '\r' || sign == '\n') return {2, "\n", "par"};
  if (sign == '~') return {2, " "};
  if (sign == '_') return {2, "-"};
  return {2, kMarkupStarts.has(sign) ? std::string(1, sign) : ""};
}

}  // namespace uscan::rich_text
