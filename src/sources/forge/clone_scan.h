#pragma once

#include <string>

#include "forge/repositories.h"

namespace uscan::sources {

// Scans the mirror of `remote` that lies in `directory`, under its own configuration if that is trusted.
void scan_clone(Scheduler& scheduler, const Access& access, const RemoteRepository& remote,
                const std::string& directory, ProjectLoader* projects);

}  // namespace uscan::sources
