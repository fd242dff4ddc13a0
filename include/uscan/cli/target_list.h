#pragma once

#include "uscan/base/result.h"
#include "uscan/cli/console.h"
#include "uscan/cli/destination.h"
#include "uscan/cli/settings.h"

namespace uscan::cli {

// --list-targets. The status is 3 if the list may be incomplete.
Result<int> list_targets(Settings& settings, Destination& output, Console& console, const StopFlag& stop);

}  // namespace uscan::cli
