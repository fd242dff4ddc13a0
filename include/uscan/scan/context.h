#pragma once

#include <atomic>
#include <memory>

#include "uscan/base/buffer_pool.h"
#include "uscan/base/executor.h"
#include "uscan/base/stop_flag.h"
#include "uscan/cache/cache.h"
#include "uscan/detect/engine.h"
#include "uscan/model/events.h"
#include "uscan/model/tally.h"
#include "uscan/scan/chunk.h"
#include "uscan/scan/cpu_pinner.h"
#include "uscan/scan/options.h"
#include "uscan/scan/statistics.h"
#include "uscan/scan/tuning.h"

namespace uscan::scan {

// What a scan counts, over all its parts.
struct Accounts {
  explicit Accounts(bool collect_stats) : statistics(collect_stats) {}

  model::Tallies tallies;
  model::Tally& main_tally = tallies.add_thread();
  Statistics statistics;
};

// What every thread of one scan shares.
struct Context {
  Context(const ScanOptions& scan_options, const Tuning& scan_tuning, const detect::Engine& scan_engine,
          BufferPool& buffer_pool, model::EventSink& event_sink, const StopFlag& stop_flag,
          std::shared_ptr<Accounts> of_whole_scan = nullptr);

  const ScanOptions& options;
  const Tuning tuning;
  const detect::Engine& engine;
  BufferPool& pool;
  model::EventSink& sink;
  const StopFlag& stop;

  const std::shared_ptr<Accounts> accounts;  // A part with settings of its own has its own context, but not these.
  model::Tallies& tallies = accounts->tallies;
  model::Tally& main_tally = accounts->main_tally;  // Of the thread that the sources run on.
  Statistics& statistics = accounts->statistics;
  cache::Cache* cache = nullptr;  // Of what these rules and options find. Set before any item is scanned.
  CpuPinner pinner;
  std::atomic<int> busy_readers{0};  // Threads that are producing chunks right now.
  Executor<ChunkTask> cpu_pool;
};

// Counts this thread among the busy readers while it lives.
class BusyReader {
 public:
  explicit BusyReader(Context& context) : count_(context.busy_readers) { ++count_; }
  BusyReader(const BusyReader&) = delete;
  BusyReader& operator=(const BusyReader&) = delete;
  ~BusyReader() { --count_; }

 private:
  std::atomic<int>& count_;
};

}  // namespace uscan::scan
