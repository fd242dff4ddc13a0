#pragma once

#include <string>
#include <string_view>

#include "uscan/base/ascii.h"

// The syntax of RTF, whose line ends mean nothing.
namespace uscan::rich_text {

inline constexpr std::string_view kOpening = "{\\rtf";
inline constexpr ByteSet kMarkupStarts("\\{}\r\n");

// A brace, a line end, an escape or a control word.
struct Markup {
  size_t size = 0;
  std::string text;       // What it stands for.
  std::string_view word;  // Of a control word, without its number.
};

// `text` starts with one of kMarkupStarts.
Markup read_markup(std::string_view text);

}  // namespace uscan::rich_text
