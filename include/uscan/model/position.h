#pragma once

#include <cstdint>

namespace uscan::model {

struct Position {
  uint64_t offset = 0;  // In stored bytes, from 0.
  uint64_t line = 1;
  uint64_t column = 1;  // In code points.
};

}  // namespace uscan::model
