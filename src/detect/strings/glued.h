#pragma once

#include <string_view>

#include "../matching/judge.h"

namespace uscan::detect {

// Confirms a `prefix` rule's keyword where strings stand back to back, as Go and Rust store them. `stored` is the
// judge's text as it was stored, or empty if its lengths are not there.
void confirm_glued(Judge& judge, RuleNumber rule, size_t keyword, std::string_view stored);

}  // namespace uscan::detect
