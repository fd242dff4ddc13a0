#pragma once

#include <cstdint>
#include <string_view>

#include "uscan/base/unicode.h"

namespace uscan::model {

struct Position {
  uint64_t offset = 0;  // In stored bytes, from 0.
  uint64_t line = 1;
  uint64_t column = 1;  // In code points.
};

// The position just past `text`, which starts at `from` and is the UTF-8 form of bytes stored as `encoding`.
Position advance(Position from, std::string_view text, TextEncoding encoding);

// The last offset, at or before `at`, where `text` can be cut without splitting a code point.
size_t code_point_start(std::string_view text, size_t at);

}  // namespace uscan::model
