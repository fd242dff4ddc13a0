#pragma once

#include <string>

#include "uscan/sources/remote_target.h"

namespace uscan::sources {

struct ForgeToken {
  std::string variable;  // Where it is looked for first.
  std::string value;     // Empty if there is none.
  std::string git_user;  // The name that goes with it in a clone.
};

// The user's token for that host, from the variables that its own client reads.
ForgeToken token_for(const Forge& forge);

}  // namespace uscan::sources
