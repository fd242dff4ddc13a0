#pragma once

#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"

namespace uscan::sources {

// This process's variables, each as NAME=VALUE.
std::vector<std::string> inherited_environment();

// Runs a credential helper that the user's own settings name, and gives what it printed, whatever its status. A bare
// name is looked up in the absolute entries of PATH.
Result<std::string> run_helper(std::vector<std::string> arguments, std::string input, const StopFlag& stop);

}  // namespace uscan::sources
