#pragma once

#include "uscan/model/finding.h"

namespace uscan::triage {

// Judged by whole components of the path from the project root, members included, so that it does not matter where a
// checkout lies. Only a package manager's own directory counts above the root too.
model::Context context_of(const model::Finding& finding);

}  // namespace uscan::triage
