#include "uscan/report/distinct_counter.h"

#include <algorithm>
#include <cstring>

namespace uscan::report {

void DistinctCounter::add(const model::Digest& digest) {
  uint64_t value = 0;
  std::memcpy(&value, digest.data(), sizeof value);
  smallest_.push_back(value);
  if (smallest_.size() >= 2 * kKept) compact();
}

uint64_t DistinctCounter::count() {
  compact();
  if (smallest_.size() <= kKept) return smallest_.size();
  const double share_seen = static_cast<double>(smallest_.back()) / static_cast<double>(UINT64_MAX);
  return std::max<uint64_t>(static_cast<uint64_t>(kKept / share_seen), kKept + 1);
}

void DistinctCounter::compact() {
  std::ranges::sort(smallest_);
  smallest_.erase(std::unique(smallest_.begin(), smallest_.end()), smallest_.end());
  smallest_.resize(std::min(smallest_.size(), kKept + 1));
}

}  // namespace uscan::report
