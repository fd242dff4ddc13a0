#pragma once

#include <atomic>
#include <vector>

#include "uscan/base/thread_group.h"
#include "uscan/fs/file_queue.h"
#include "uscan/pipeline/io_plan.h"
#include "uscan/scan/context.h"
#include "uscan/sources/source.h"

namespace uscan::pipeline {

// The threads that read, and the queues that feed them: I/O workers, archive workers beside rings, and those of jobs.
// One thread sends the files. If it sends only one, or no thread can be started, it does the reading itself.
class ThreadScheduler final : public sources::Scheduler {
 public:
  ThreadScheduler(scan::Context& context, const IoPlan& plan, const fs::RingFactory& make_ring);
  ~ThreadScheduler() override { finish(); }

  CountBudget::Permit admit() override;
  void send(fs::FileTask file) override;
  void run(size_t threads, Pass pass, const Job& job) override;
  void run_part(const Part& part, const std::function<void(Scheduler&)>& work) override;
  scan::Context& context() override { return context_; }

  // Returns once every file is read and every chunk scanned.
  void finish();

  // Any thread may call these.
  model::QueueDepths depths() const;
  bool used_rings() const { return plan_.use_rings && (rings_made_ > 0 || rings_refused_ == 0); }

 private:
  void flush();
  void read_batch_here();
  bool hand_over(fs::FileTask& file);
  void read_files(fs::FileQueue& queue, bool hands_over);
  void read_archives();
  std::unique_ptr<fs::Ring> open_ring();

  scan::Context& context_;
  const IoPlan& plan_;
  const fs::RingFactory& make_ring_;
  CountBudget budget_;
  std::vector<fs::FileTask> batch_;
  fs::FileQueue files_;
  fs::FileQueue archives_;
  std::atomic<unsigned> rings_made_{0};
  std::atomic<unsigned> rings_refused_{0};
  std::atomic<bool> warned_{false};
  ThreadGroup archive_threads_;
  ThreadGroup io_threads_;
};

}  // namespace uscan::pipeline
