// RTF. Its line ends mean nothing, and a change of style or an edit puts a group's braces in the middle of a word:
//
//   {\b Password:}{\insrsid7 Tul}{\insrsid9 ip1987}\par      reads as      Password:Tulip1987

#include <algorithm>
#include <array>
#include <charconv>

#include "../matching/byte_classes.h"
#include "uscan/base/unicode.h"
#include "whole_text.h"

namespace uscan::detect {
namespace {

constexpr ByteSet kLetters("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
constexpr ByteSet kMarkupStarts("\\{}\r\n");
constexpr size_t kLongestWord = 32;
constexpr size_t kLongestNumber = 11;

// The other control words only set a style. A field's instruction and its result are texts of their own.
constexpr std::array<std::string_view, 9> kLineBreaks = {"par",  "pard",    "line",    "row",     "page",
                                                         "sect", "fldinst", "fldrslt", "footnote"};

struct Markup {
  size_t size = 0;
  std::string text;  // What it stands for.
};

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
  const size_t word_end = skip_forward(text, 1, kLetters, 1 + kLongestWord);
  const std::string_view word = text.substr(1, word_end - 1);
  const std::string_view digits = text.substr(word_end, kLongestNumber);
  int number = 0;
  size_t size = std::from_chars(digits.data(), digits.data() + digits.size(), number).ptr - text.data();
  if (text.substr(size).starts_with(' ')) ++size;
  if (word == "u") {
    // What follows stands in for the letter, for readers that know no Unicode.
    const size_t stand_in = is_hex_escape(text.substr(size)) ? 4 : text.substr(size).starts_with('?') ? 1 : 0;
    return {size + stand_in, letter(static_cast<uint16_t>(number))};
  }
  if (word == "tab" || word == "cell") return {size, "\t"};
  return {size, std::ranges::count(kLineBreaks, word) > 0 ? "\n" : ""};
}

// `text` starts with one of kMarkupStarts.
Markup read_markup(std::string_view text) {
  if (text.front() != '\\' || text.size() == 1) return {1};
  const char sign = text[1];
  if (is_alpha(sign)) return read_control_word(text);
  if (is_hex_escape(text)) return {4, letter(hex_value(text[2]) << 4 | hex_value(text[3]))};
  if (sign == '\r' || sign == '\n') return {2, "\n"};
  if (sign == '~') return {2, " "};
  if (sign == '_') return {2, "-"};
  return {2, kMarkupStarts.has(sign) ? std::string(1, sign) : ""};
}

class RichTextDecoder final : public WholeTextDecoder {
  void edit(std::string_view text, Rewrite& rewrite) const override {
    for (size_t at = 0; at < text.size();) {
      if (!kMarkupStarts.has(text[at])) {
        ++at;
        continue;
      }
      const Markup markup = read_markup(text.substr(at));
      rewrite.replace({at, at + markup.size}, markup.text);
      at += markup.size;
    }
  }
};

}  // namespace

std::unique_ptr<Decoder> make_rich_text_decoder() { return std::make_unique<RichTextDecoder>(); }

}  // namespace uscan::detect
