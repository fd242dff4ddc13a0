#pragma once

#include "layer.h"

namespace uscan::unpack {

// Delivers the rest of `input` as leaves of that content, and opens all that it carries. The head said what the bytes
// are, but any later one may say more: the leaf ends where an archive or a program's code begins, and another follows.
void read_carrier(Layer& layer, Input& input, const Content& content);

}  // namespace uscan::unpack
