#pragma once

#include <string>

namespace uscan::cache {

// Differs between any two builds of the running program that might find different things.
std::string build_id();

}  // namespace uscan::cache
