#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "uscan/base/stop_flag.h"
#include "uscan/fs/file_task.h"
#include "uscan/fs/path_filter.h"
#include "uscan/model/events.h"
#include "uscan/model/tally.h"

namespace uscan::fs {

struct WalkOptions {
  const PathFilter& filter;
  bool gitignore = false;
  bool follow_symlinks = false;
  bool one_file_system = false;
  Resolve resolve = Resolve::unrestricted;
  uint32_t max_open_directories = 32;  // Of those above the current one. At least 2.
};

// A directory named as PATH.
struct WalkRoot {
  std::string path;                 // As given.
  std::string_view project_root;    // Absolute.
  std::string_view project_prefix;  // From there to `path`. Outlives the tasks.
};

// Where a walk's files go.
class FileOutlet {
 public:
  virtual ~FileOutlet() = default;

  // Blocks until another file may be in flight.
  virtual CountBudget::Permit admit() = 0;
  virtual void send(FileTask file) = 0;
};

struct WalkLinks {
  FileOutlet& outlet;
  model::EventSink& sink;
  model::Tally& tally;
  const StopFlag& stop;
};

// Depth first, on the calling thread. Every entry is sent on, skipped with a reason or reported as an error.
void walk(const WalkRoot& root, const WalkOptions& options, const WalkLinks& links);

}  // namespace uscan::fs
