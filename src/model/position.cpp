#include "uscan/model/position.h"

#include <algorithm>

#include "uscan/base/lanes.h"

namespace uscan::model {
namespace {

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

size_t stored_size(std::string_view text, TextEncoding encoding) {
  if (encoding == TextEncoding::utf8) return text.size();
  const size_t points = text.size() - std::ranges::count_if(text, is_continuation);
  if (encoding == TextEncoding::utf32le || encoding == TextEncoding::utf32be) return 4 * points;
  const size_t surrogate_pairs = std::ranges::count_if(text, [](char byte) { return (byte & 0xF0) == 0xF0; });
  return 2 * (points + surrogate_pairs);
}

}  // namespace

Position advance(Position from, std::string_view text, TextEncoding encoding) {
  from.offset += stored_size(text, encoding);
  if (const size_t lines = count_newlines(text); lines > 0) {
    from.line += lines;
    from.column = 1;
    text.remove_prefix(text.rfind('\n') + 1);
  }
  from.column += count_code_points(text);
  return from;
}

size_t code_point_start(std::string_view text, size_t at) {
  if (at >= text.size()) return at;
  for (size_t back = 0; back <= std::min<size_t>(at, 3); ++back) {
    if (!is_continuation(text[at - back])) return at - back;
  }
  return at;
}

}  // namespace uscan::model
