#pragma once

#include <memory>
#include <string>

#include "uscan/git/repository.h"
#include "uscan/sources/source.h"

namespace uscan::sources {

// The blobs and messages of a repository that the scan's git mode asks for. `label` is the `source` of its events.
std::unique_ptr<Source> make_git_source(git::Repository repository, std::string label);

}  // namespace uscan::sources
