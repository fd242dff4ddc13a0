#pragma once

#include <functional>

#include "uscan/base/result.h"
#include "uscan/fs/walker.h"
#include "uscan/scan/context.h"
#include "uscan/scan/item_scanner.h"

namespace uscan::sources {

// A job that waits for a server may have this many threads, however few the CPUs.
inline constexpr size_t kMostDownloads = 16;

// What gives a source's items their threads. Files on disk go to the outlet, where rings read them; every other item
// goes to the scanner of a job.
class Scheduler : public fs::FileOutlet {
 public:
  using Job = std::function<void(scan::ItemScanner&)>;

  // A second reading of items leaves the counters alone.
  enum class Pass : uint8_t { first, repeated };

  // Runs `job` once on each of up to `threads` threads, the calling one among them, and waits for them all.
  virtual void run(size_t threads, Pass pass, const Job& job) = 0;

  // What one part of a scan does differently from the rest.
  struct Part {
    const scan::ScanOptions& options;
    const detect::Engine& engine;
    model::EventSink& sink;
  };

  // Gives `work` a scheduler for that part, and returns once the part has had all its events.
  virtual void run_part(const Part& part, const std::function<void(Scheduler&)>& work) = 0;

  virtual scan::Context& context() = 0;
};

// Where items come from: a tree of files, a stream, a repository, an image, a bucket. Opening one checks all that could
// fail the run, so that a bad PATH ends it before anything is scanned.
class Source {
 public:
  virtual ~Source() = default;

  // Hands every item to the scheduler. The source must live until the scheduler has finished.
  virtual Result<> yield(Scheduler& scheduler) = 0;

  // Whether it sends files to the outlet.
  virtual bool has_files() const { return false; }
};

}  // namespace uscan::sources
