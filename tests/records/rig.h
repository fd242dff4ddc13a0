#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "support/fixtures.h"

namespace uscan::records {

using Named = std::vector<std::string>;

// Each field as "NAME→VALUE", in order. The text is read whole and in pieces, and must give the same both ways.
Named fields_of(std::string_view text, std::string_view path = "-");

// Each field as "OFFSET+SIZE NAME→VALUE", when the text comes in pieces of that size.
Named placed_fields(std::string_view text, std::string_view path, size_t piece_size);

}  // namespace uscan::records
