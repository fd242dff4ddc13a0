#pragma once

#include <string>

#include "forge/repositories.h"

namespace uscan::sources {

// Scans the mirror of `remote` that lies in `directory`, under its own configuration if that is trusted.
// If it is clean, the cache remembers it under `key`.
void scan_clone(Scheduler& scheduler, const Access& access, const RemoteRepository& remote,
                const std::string& directory, ProjectLoader* projects, const std::optional<cache::Key>& key);

}  // namespace uscan::sources
