#pragma once

#include <string_view>

#include "candidate.h"

namespace uscan::detect {

// Whether `match` is a mere part of a digest in base64. A lock file has thousands, so they spell short prefixes.
bool lies_in_digest(std::string_view text, Span match);

}  // namespace uscan::detect
