#pragma once

#include <memory>
#include <optional>
#include <string>

#include "uscan/git/repository.h"
#include "uscan/sources/source.h"

namespace uscan::sources {

// The blobs and messages of a repository that `mode` asks for, which by default is the scan's. `label` is the `source`
// of its events. Its yield() fails only before any item, and has given all its events when it returns.
std::unique_ptr<Source> make_git_source(git::Repository repository, std::string label,
                                        std::optional<scan::GitMode> mode = std::nullopt);

}  // namespace uscan::sources
