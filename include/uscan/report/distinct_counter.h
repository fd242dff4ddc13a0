#pragma once

#include <cstdint>
#include <vector>

#include "uscan/model/finding.h"

namespace uscan::report {

// Counts distinct digests in fixed memory. It keeps only the smallest, and how closely those lie tells the rest.
class DistinctCounter {
 public:
  // Up to here the count is exact. Beyond, it is within about one per cent.
  static constexpr size_t kKept = 50'000;

  void add(const model::Digest& digest);
  uint64_t count();

 private:
  void compact();

  std::vector<uint64_t> smallest_;
};

}  // namespace uscan::report
