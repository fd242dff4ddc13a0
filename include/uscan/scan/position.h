#pragma once

#include <string_view>

#include "uscan/base/unicode.h"
#include "uscan/model/events.h"

namespace uscan::scan {

// The position just past `text`, which starts at `from` and is the UTF-8 form of bytes stored as `encoding`.
model::Position advance(model::Position from, std::string_view text, TextEncoding encoding);

// The last offset, at or before `at`, where `text` can be cut without splitting a code point.
size_t code_point_start(std::string_view text, size_t at);

}  // namespace uscan::scan
