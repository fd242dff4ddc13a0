#pragma once

#include <cstdlib>
#include <initializer_list>
#include <string>

namespace uscan::net {

// The value of the first of these variables that is set and not empty; else empty.
inline std::string first_variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0') return value;
  }
  return {};
}

}  // namespace uscan::net
