#pragma once

#include <memory>
#include <string>

#include "uscan/fs/project_root.h"
#include "uscan/sources/source.h"

namespace uscan::sources {

// A directory, a file, a pipe or "-". A path that does not exist is an error.
Result<std::unique_ptr<Source>> open_file_source(const std::string& path, fs::ProjectRoots& roots);

}  // namespace uscan::sources
