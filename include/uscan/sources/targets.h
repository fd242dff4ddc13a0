#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "uscan/sources/project_loader.h"
#include "uscan/sources/source.h"

namespace uscan::sources {

using Sources = std::vector<std::unique_ptr<Source>>;

// The sources for the PATHs. Nothing is asked of a server yet. All the arguments must outlive them.
Result<Sources> open_targets(const scan::ScanOptions& options, model::EventSink& sink, const StopFlag& stop,
                             ProjectLoader* projects = nullptr);

struct ListedTarget {
  std::string path;              // Valid as a PATH.
  std::optional<uint64_t> size;  // In bytes, where that is known at no further cost. A code host's is an estimate.
};
using TargetVisitor = std::function<void(const ListedTarget&)>;

// Visits, on this thread, each repository, image, prefix or local PATH that the PATHs stand for. What cannot be listed
// is an error event.
Result<> list_targets(const scan::ScanOptions& options, model::EventSink& sink, const StopFlag& stop,
                      const TargetVisitor& visit);

// Kills the clones under way and removes all clones, for a process that is about to end without running destructors.
// Safe in a signal handler.
void abandon_clones();

}  // namespace uscan::sources
