#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <span>

#include "uscan/base/thread_group.h"

namespace uscan::git {

// Deals out runs of neighbouring items to threads. Each run starts with a cold cache of bases, so runs start long
// and shrink, which lets the threads end together.
template <typename Item>
class Batches {
 public:
  // No run but the last is shorter than `shortest`, or than one of `parts` of a thread's share.
  Batches(std::span<Item> items, size_t threads, size_t shortest, size_t parts)
      : items_(items),
        threads_(std::clamp<size_t>(items.size() / shortest, 1, threads)),
        shortest_(std::max(shortest, items.size() / (threads_ * parts) + 1)) {}

  // Runs `work` once on each thread, the calling one included. It calls next() until that is empty.
  void run(const std::function<void()>& work) {
    ThreadGroup others(threads_ - 1, [&](size_t) { work(); });
    for (size_t i = 1; i < threads_; ++i) others.grow();
    work();
  }

  std::span<Item> next() {
    size_t begin = dealt_.load();
    for (;;) {
      const size_t left = items_.size() - begin;
      const size_t share = threads_ == 1 ? left : left / (2 * threads_);
      const size_t size = std::min({left, kLongest, std::max(share, shortest_)});
      if (dealt_.compare_exchange_weak(begin, begin + size)) return items_.subspan(begin, size);
    }
  }

 private:
  static constexpr size_t kLongest = 16384;

  const std::span<Item> items_;
  const size_t threads_;
  const size_t shortest_;
  std::atomic<size_t> dealt_{0};
};

}  // namespace uscan::git
