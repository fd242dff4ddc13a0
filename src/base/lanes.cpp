#include "uscan/base/lanes.h"

#include <algorithm>

namespace uscan {

size_t count_newlines(std::string_view text) {
  constexpr size_t kStep = 4 * sizeof(Lanes);
  constexpr size_t kStepsBeforeOverflow = 31;
  const auto newlines_at = [](const char* bytes) -> Lanes { return lanes_at(bytes) == '\n'; };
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

}  // namespace uscan
