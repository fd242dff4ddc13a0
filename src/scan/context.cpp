#include "uscan/scan/context.h"

#include "uscan/scan/chunk_scanner.h"

namespace uscan::scan {
namespace {

// Enough that a worker never runs dry while a reader scans a chunk of its own.
constexpr size_t kBacklogPerWorker = 3;
constexpr size_t kMostBacklog = 32;

void scan_chunks(Context& context, const Executor<ChunkTask>::Next& next) {
  context.pinner.pin_this_thread();
  ChunkScanner scanner(context);
  while (const std::optional<ChunkTask> task = next()) {
    if (!context.stop.raised())
      scanner.scan({task->provenance, task->members, task->content, context.sink, task->reported, task->cache_key},
                   task->chunk);
  }
}

}  // namespace

// The pool has one worker fewer than there are threads, since a reader that feeds it scans too.
Context::Context(const ScanOptions& scan_options, const Tuning& scan_tuning, const detect::Engine& scan_engine,
                 BufferPool& buffer_pool, model::EventSink& event_sink, const StopFlag& stop_flag,
                 std::shared_ptr<Accounts> of_whole_scan)
    : options(scan_options),
      tuning(scan_tuning),
      engine(scan_engine),
      pool(buffer_pool),
      sink(event_sink),
      stop(stop_flag),
      accounts(of_whole_scan ? std::move(of_whole_scan) : std::make_shared<Accounts>(options.collect_stats)),
      pinner(options.pin_threads, sink),
      cpu_pool(tuning.threads - 1, std::min(kBacklogPerWorker * (tuning.threads - 1), kMostBacklog),
               [this](size_t /*index*/, const Executor<ChunkTask>::Next& next) { scan_chunks(*this, next); }) {}

}  // namespace uscan::scan
