#pragma once

#include <string_view>

#include "evidence.h"

namespace uscan::detect::passwords {

Shape shape_of(std::string_view value);

// A quick test that most words fail, for the names under which only a generated value counts.
bool may_be_generated(std::string_view value);

}  // namespace uscan::detect::passwords
