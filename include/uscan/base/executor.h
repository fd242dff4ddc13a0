#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "uscan/base/thread_group.h"

namespace uscan {

// A work-stealing pool. Tasks are dealt to the workers' deques in turn; a worker with none left steals from the
// others, starting at a seeded choice, and parks when all are empty.
template <typename Task>
class Executor {
 public:
  // What a worker calls for its next task. It blocks, and gives nothing once the pool is finished.
  using Next = std::function<std::optional<Task>()>;

  // `work` runs once on each worker thread, so that its locals are that worker's scratch.
  Executor(size_t workers, size_t backlog, std::function<void(size_t index, const Next&)> work)
      : backlog_(backlog), deques_(workers), threads_(workers, [this, work = std::move(work)](size_t index) {
          uint64_t seed = index + 1;
          work(index, [&] { return next(index, seed); });
        }) {}
  ~Executor() { finish(); }

  // Whether submit() may be called. If not, the caller does the task itself, which is the back-pressure.
  bool has_room() {
    if (queued_.load() >= backlog_) return false;
    return (parked_.load() > 0 && threads_.size() > 0) || threads_.grow();  // A worker may park before it is counted.
  }

  void submit(Task task) {
    Deque& deque = deques_[turn_.fetch_add(1, std::memory_order_relaxed) % threads_.size()];
    {
      const std::lock_guard lock(deque.mutex);
      deque.tasks.push_back(std::move(task));
      ++queued_;
    }
    if (parked_.load() == 0) return;
    { const std::lock_guard between_test_and_wait(park_mutex_); }
    wake_.notify_one();
  }

  // Runs what is queued, then ends the workers. No submit may follow.
  void finish() {
    {
      const std::lock_guard lock(park_mutex_);
      finished_ = true;
    }
    wake_.notify_all();
    threads_.join();
  }

  size_t queued() const { return queued_.load(); }

 private:
  struct Deque {
    std::mutex mutex;
    std::deque<Task> tasks;
  };

  std::optional<Task> take(Deque& deque, bool own) {
    const std::lock_guard lock(deque.mutex);
    if (deque.tasks.empty()) return std::nullopt;
    Task task = std::move(own ? deque.tasks.front() : deque.tasks.back());
    deque.tasks.erase(own ? deque.tasks.begin() : deque.tasks.end() - 1);
    --queued_;
    return task;
  }

  std::optional<Task> next(size_t index, uint64_t& seed) {
    for (;;) {
      if (auto task = take(deques_[index], true)) return task;
      seed = seed * 6364136223846793005 + 1442695040888963407;
      for (size_t i = 0; i < deques_.size() && queued_.load() > 0; ++i) {
        if (auto task = take(deques_[((seed >> 33) + i) % deques_.size()], false)) return task;
      }
      std::unique_lock lock(park_mutex_);
      ++parked_;
      wake_.wait(lock, [&] { return finished_ || queued_.load() > 0; });
      --parked_;
      if (finished_ && queued_.load() == 0) return std::nullopt;
    }
  }

  const size_t backlog_;
  std::vector<Deque> deques_;
  std::atomic<size_t> queued_{0};
  std::atomic<size_t> parked_{0};
  std::atomic<size_t> turn_{0};
  std::mutex park_mutex_;
  std::condition_variable wake_;
  bool finished_ = false;
  ThreadGroup threads_;
};

}  // namespace uscan
