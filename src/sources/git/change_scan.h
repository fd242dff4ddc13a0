#pragma once

#include <string_view>

#include "uscan/git/changes.h"
#include "uscan/sources/source.h"

namespace uscan::sources {

// Scans the changes that `mode` has listed, and reports each secret with the change that brought it.
void scan_changes(Scheduler& scheduler, git::ObjectStore& store, git::ChangeSet set, scan::GitMode mode,
                  std::string_view label);

}  // namespace uscan::sources
