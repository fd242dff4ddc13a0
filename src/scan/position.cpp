#include "uscan/scan/position.h"

#include <algorithm>
#include <cstring>

namespace uscan::scan {
namespace {

// The compiler's own vectors, which every target has.
using Lanes = signed char __attribute__((vector_size(16)));

Lanes newlines_at(const char* bytes) {
  Lanes lanes;
  std::memcpy(&lanes, bytes, sizeof lanes);
  return lanes == '\n';  // -1 for each.
}

size_t count_newlines(std::string_view text) {
  constexpr size_t kStep = 4 * sizeof(Lanes);
  constexpr size_t kStepsBeforeOverflow = 31;
  size_t count = 0;
  while (text.size() >= kStep) {
    const size_t size = std::min(text.size() / kStep, kStepsBeforeOverflow) * kStep;
    Lanes sums{};
    for (const char* at = text.data(); at != text.data() + size; at += kStep) {
      sums -= (newlines_at(at) + newlines_at(at + 16)) + (newlines_at(at + 32) + newlines_at(at + 48));
    }
    for (size_t lane = 0; lane < sizeof sums; ++lane) count += sums[lane];
    text.remove_prefix(size);
  }
  return count + std::ranges::count(text, '\n');
}

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

size_t stored_size(std::string_view text, TextEncoding encoding) {
  if (encoding == TextEncoding::utf8) return text.size();
  const size_t points = text.size() - std::ranges::count_if(text, is_continuation);
  if (encoding == TextEncoding::utf32le || encoding == TextEncoding::utf32be) return 4 * points;
  const size_t surrogate_pairs = std::ranges::count_if(text, [](char byte) { return (byte & 0xF0) == 0xF0; });
  return 2 * (points + surrogate_pairs);
}

}  // namespace

model::Position advance(model::Position from, std::string_view text, TextEncoding encoding) {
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

}  // namespace uscan::scan
