#pragma once

#include <span>

#include "uscan/cli/flags.h"
#include "uscan/cli/tokens.h"

namespace uscan::cli {

// --validate, --from-report and the flags that go with them.
FlagGroup triage_flags();

// Refuses those that cannot go together. Call it once every flag is applied, and before a missing PATH becomes ".".
Result<> settle_triage_flags(std::span<const FlagUse> uses, Settings& settings);

}  // namespace uscan::cli
