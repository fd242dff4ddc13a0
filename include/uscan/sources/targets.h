#pragma once

#include <memory>
#include <vector>

#include "uscan/sources/source.h"

namespace uscan::sources {

using Sources = std::vector<std::unique_ptr<Source>>;

// A source for each PATH. `stop` must outlive them.
Result<Sources> open_targets(const scan::ScanOptions& options, const StopFlag& stop);

}  // namespace uscan::sources
