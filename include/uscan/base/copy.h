#pragma once

#include <cstdint>

namespace uscan {

// A stretch of some bytes that is the same as one of their base, such as an earlier version.
struct Copy {
  uint64_t to;
  uint64_t from;
  uint64_t size;
  bool operator==(const Copy&) const = default;
};

}  // namespace uscan
