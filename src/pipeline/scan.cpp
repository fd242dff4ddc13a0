#include "uscan/pipeline/scan.h"

#include <algorithm>
#include <chrono>

#include "uscan/base/ticker.h"
#include "uscan/fs/descriptor_limit.h"
#include "uscan/pipeline/cache_setup.h"
#include "uscan/pipeline/thread_scheduler.h"
#include "uscan/scan/chunker.h"
#include "uscan/sources/targets.h"

namespace uscan::pipeline {
namespace {

using Clock = std::chrono::steady_clock;

// A blocking reader holds one, and so does each ItemScanner: the readers', a job's and the main thread's.
size_t reserved_buffers(const scan::Tuning& tuning) {
  return 2 * (size_t{tuning.io_threads} + tuning.archive_threads) +
         std::max<size_t>(tuning.threads, sources::kMostDownloads) + 3;
}

// One scan, from its first thread to its last.
class Session {
 public:
  Session(scan::Context& context, const IoPlan& plan, const fs::RingFactory& make_ring, const sources::Sources& sources)
      : context_(context), plan_(plan), sources_(sources), scheduler_(context, plan, make_ring) {}

  Result<ScanResult> run() {
    if (const Result<> scanned = scan_with_progress(); !scanned) return scanned.error();
    return ScanResult{totals(), context_.statistics.profile()};
  }

 private:
  Result<> scan_with_progress() {
    std::optional<Ticker> ticker;
    if (const std::optional<double> seconds = context_.options.progress_seconds) {
      ticker.emplace(std::chrono::duration<double>(*seconds), [this] { report_progress(); });
    }
    Result<> scanned;
    for (const std::unique_ptr<sources::Source>& source : sources_) {
      if (scanned && !context_.stop.raised()) scanned = source->yield(scheduler_);
    }
    scheduler_.finish();
    // A stop drops the chunks that are waiting, and with them what would have spoiled their items.
    if (context_.cache != nullptr && !context_.stop.raised()) context_.cache->save();
    return scanned;
  }

  model::Totals totals() const {
    model::Totals totals = context_.tallies.sum();
    totals.ring_reads = reads_files_ && scheduler_.used_rings();
    totals.ring_open_stat = totals.ring_reads && plan_.reader.open_stat;
    totals.elapsed_ms = std::chrono::duration_cast<std::chrono::milliseconds>(Clock::now() - started_).count();
    return totals;
  }

  void report_progress() const {
    model::QueueDepths depths = scheduler_.depths();
    depths.chunk_queue = context_.cpu_pool.queued();
    depths.buffers_in_use = context_.pool.in_use();
    context_.sink.progress(totals(), depths);
  }

  scan::Context& context_;
  const IoPlan& plan_;
  const sources::Sources& sources_;
  const bool reads_files_ = std::ranges::any_of(sources_, &sources::Source::has_files);
  const Clock::time_point started_ = Clock::now();
  ThreadScheduler scheduler_;
};

}  // namespace

Result<ScanResult> run(const scan::ScanOptions& options, const rules::RuleSet& rules, model::EventSink& sink,
                       const StopFlag& stop, const fs::RingFactory& make_ring, sources::ProjectLoader* projects) {
  const Result<scan::Tuning> tuning = resolve_tuning(options.tuning, {fs::available_cpus(), fs::claim_descriptors()});
  if (!tuning) return tuning.error();
  const Result<IoPlan> plan = plan_io(options, *tuning, fs::probe_capabilities(options.backend));
  if (!plan) return plan.error();
  const Result<sources::Sources> sources = sources::open_targets(options, sink, stop, projects);
  // Stopping kills git, which is no fault of the repository.
  if (!sources && stop.raised()) return ScanResult{};
  if (!sources) return sources.error();
  const Result<detect::Engine> engine = detect::Engine::create(rules, {options.limits.max_decode_depth});
  if (!engine) return engine.error();
  const auto pool =
      BufferPool::create(tuning->chunk_size + scan::kOverlap, tuning->pool_buffers, reserved_buffers(*tuning));
  if (!pool) return Error{pool.error().message + "; lower --pool-buffers or --chunk-size"};

  const Result<std::unique_ptr<cache::Cache>> cache = open_cache(options, rules, sink);
  if (!cache) return cache.error();

  for (const std::string& warning : plan->warnings) sink.warning(warning);
  scan::Context context(options, *tuning, *engine, **pool, sink, stop);
  context.cache = cache->get();
  return Session(context, *plan, make_ring, *sources).run();
}

}  // namespace uscan::pipeline
