#include "extractors/moved_strings.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace uscan::unpack {

void MovedStrings::add(MovedStrings more) {
  std::ranges::move(more.patches, std::back_inserter(patches));
  std::ranges::sort(patches, {}, &Patch::offset);
  // Only in a damaged file do two overlap, and the later is then left out.
  uint64_t end = 0;
  std::erase_if(patches, [&](const Patch& patch) {
    if (patch.offset < end) return true;
    end = patch.offset + patch.bytes.size();
    return false;
  });
  lines += more.lines;
  if (!failure) failure = std::move(more.failure);
}

ReadResult WithStringsMoved::read(std::span<char> into) {
  ReadResult got = streams_.read(into);
  if (!got) return got;
  if (*got == 0) return lines_.read(into);
  const uint64_t begin = std::exchange(position_, position_ + *got);
  for (; !patches_.empty() && patches_.front().offset < position_; patches_ = patches_.subspan(1)) {
    const auto& [offset, bytes] = patches_.front();
    const uint64_t from = std::max(offset, begin);
    bytes.copy(&into[from - begin], position_ - from, from - offset);
    if (offset + bytes.size() > position_) break;
  }
  return got;
}

}  // namespace uscan::unpack
