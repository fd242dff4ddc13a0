#include "uscan/pipeline/thread_scheduler.h"

#include <algorithm>

#include "uscan/pipeline/file_scanner.h"

namespace uscan::pipeline {
namespace {

constexpr size_t kSendBatch = 32;
constexpr size_t kBlockingBatch = 16;

// Under the usual limit on locked memory, which all rings share. The pool lends the same few buffers again and again.
constexpr size_t kRegisteredBytes = size_t{6} << 20;

}  // namespace

// The archive queue has room for every permit, so that a ring never waits for it.
ThreadScheduler::ThreadScheduler(scan::Context& context, const IoPlan& plan, const fs::RingFactory& make_ring)
    : context_(context),
      plan_(plan),
      make_ring_(make_ring),
      budget_(context.tuning.max_in_flight_files),
      files_(context.tuning.file_queue, context.tuning.io_threads, context.busy_readers),
      archives_(context.tuning.max_in_flight_files, context.tuning.archive_threads, context.busy_readers),
      archive_threads_(context.tuning.archive_threads, [this](size_t /*index*/) { read_archives(); }),
      io_threads_(context.tuning.io_threads, [this](size_t /*index*/) {
        context_.pinner.pin_this_thread();
        read_files(files_, true);
      }) {}

CountBudget::Permit ThreadScheduler::admit() {
  if (CountBudget::Permit permit = budget_.try_acquire()) return permit;
  flush();
  return budget_.acquire();
}

void ThreadScheduler::send(fs::FileTask file) {
  if (plan_.use_rings && unpack::is_named_like_archive(file.provenance.file) && hand_over(file)) return;
  batch_.push_back(std::move(file));
  if (batch_.size() == kSendBatch) flush();
}

void ThreadScheduler::run(size_t threads, Pass pass, const Job& job) {
  const auto work = [&](model::Tally& counted) {
    const scan::BusyReader busy(context_);
    model::Tally uncounted;
    scan::ItemScanner scanner(context_, pass == Pass::first ? counted : uncounted);
    job(scanner);
  };
  ThreadGroup others(std::max<size_t>(threads, 1) - 1, [&](size_t /*index*/) { work(context_.tallies.add_thread()); });
  for (size_t started = 1; started < threads; ++started) others.grow();
  work(context_.main_tally);
}

void ThreadScheduler::run_part(const Part& part, const std::function<void(Scheduler&)>& work) {
  scan::Context context(part.options, context_.tuning, part.engine, context_.pool, part.sink, context_.stop,
                        context_.accounts);
  if (&part.engine == &context_.engine) context.cache = context_.cache;
  ThreadScheduler scheduler(context, plan_, make_ring_);
  work(scheduler);
}

void ThreadScheduler::finish() {
  if (batch_.size() == 1 && io_threads_.size() == 0) read_batch_here();
  flush();
  files_.close();
  io_threads_.join();
  archives_.close();
  archive_threads_.join();
  context_.cpu_pool.finish();  // Its tasks hold permits.
}

model::QueueDepths ThreadScheduler::depths() const {
  return {.file_queue = files_.size(), .archive_queue = archives_.size(), .files_in_flight = budget_.in_use()};
}

void ThreadScheduler::flush() {
  if (batch_.empty()) return;
  for (size_t file = 0; file < batch_.size(); ++file) io_threads_.grow();
  if (io_threads_.size() == 0) return read_batch_here();
  files_.push(batch_);
  batch_.clear();
}

void ThreadScheduler::read_batch_here() {
  fs::FileQueue queue(batch_.size(), 1, context_.busy_readers);
  queue.push(batch_);
  queue.close();
  batch_.clear();
  read_files(queue, false);
}

bool ThreadScheduler::hand_over(fs::FileTask& file) {
  if (!archive_threads_.grow()) return false;
  archives_.push({&file, 1});
  return true;
}

void ThreadScheduler::read_files(fs::FileQueue& queue, bool hands_over) {
  const scan::Statistics::Timer timer(context_.statistics, scan::Stage::read);
  const scan::BusyReader busy(context_);
  if (const std::unique_ptr<fs::Ring> ring = open_ring()) {
    const FileScanner::HandOver to_archive_thread = [this](fs::FileTask& file) { return hand_over(file); };
    FileScanner scanner(context_, hands_over ? to_archive_thread : nullptr);
    if (fs::read_with_ring(*ring, plan_.reader, scanner.links(queue))) return;
  }
  FileScanner scanner(context_, nullptr);
  fs::read_blocking(scanner.links(queue), kBlockingBatch);
}

void ThreadScheduler::read_archives() {
  context_.pinner.pin_this_thread();
  const scan::Statistics::Timer timer(context_.statistics, scan::Stage::read);
  const scan::BusyReader busy(context_);
  FileScanner scanner(context_, nullptr);
  fs::read_blocking(scanner.links(archives_), 1);
}

// Even after a good probe a ring may be refused, for instance for want of lockable memory.
std::unique_ptr<fs::Ring> ThreadScheduler::open_ring() {
  if (!plan_.use_rings) return nullptr;
  fs::RingOptions options = plan_.ring;
  if (context_.options.registered_buffers) {
    const std::span<char> warmest = context_.pool.warmest_region();
    const size_t share = std::max(kRegisteredBytes / context_.tuning.io_threads, context_.pool.buffer_size());
    options.registered_memory = warmest.first(std::min(share, warmest.size()));
  }
  std::vector<std::string> warnings;
  Result<std::unique_ptr<fs::Ring>> ring = make_ring_(options, warnings);
  ++(ring ? rings_made_ : rings_refused_);
  if (!ring) warnings.push_back(ring.error().message + "; an I/O thread goes on with blocking calls");
  if (!warnings.empty() && !warned_.exchange(true)) {
    for (const std::string& warning : warnings) context_.sink.warning(warning);
  }
  return ring ? std::move(*ring) : nullptr;
}

}  // namespace uscan::pipeline
