#pragma once

#include <string>

namespace uscan::git {

// A commit as UTF-8, if its header names a common encoding that its bytes fit. Otherwise it is returned as it is.
std::string commit_in_utf8(std::string commit);

}  // namespace uscan::git
