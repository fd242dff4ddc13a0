#pragma once

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <span>
#include <vector>

namespace uscan {

// A bounded queue for any number of producers and consumers, which move items in batches.
//
// A full channel blocks its producers until it is half empty. Waking them for every free place would cost a context
// switch per item, and the half that remains keeps the consumers busy meanwhile.
template <typename T>
class Channel {
 public:
  explicit Channel(size_t capacity) : capacity_(capacity) {}

  // Moves every item in, waiting for room as often as it takes.
  void push(std::span<T> items) {
    while (!items.empty()) {
      std::unique_lock lock(mutex_);
      if (items_.size() >= capacity_) drained_.wait(lock, [&] { return items_.size() <= capacity_ / 2; });
      const size_t count = std::min(items.size(), capacity_ - items_.size());
      for (T& item : items.first(count)) items_.push_back(std::move(item));
      items = items.subspan(count);
      lock.unlock();
      if (count == 1) {
        filled_.notify_one();
      } else {
        filled_.notify_all();
      }
    }
  }

  // Appends up to `most` items to `out`, but no more than one in `sharers` of those waiting (rounded up), so that the
  // last few are spread over the consumers. Never blocks.
  void take(std::vector<T>& out, size_t most, size_t sharers = 1) {
    std::unique_lock lock(mutex_);
    const size_t before = items_.size();
    for (size_t count = std::min(most, (before + sharers - 1) / sharers); count > 0; --count) {
      out.push_back(std::move(items_.front()));
      items_.pop_front();
    }
    const bool drained = before > capacity_ / 2 && items_.size() <= capacity_ / 2;
    lock.unlock();
    if (drained) drained_.notify_all();
  }

  // Blocks until there is an item, which another consumer may still take first. False once closed and empty.
  bool wait() {
    std::unique_lock lock(mutex_);
    filled_.wait(lock, [&] { return closed_ || !items_.empty(); });
    return !items_.empty();
  }

  // No push may follow.
  void close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    filled_.notify_all();
  }

  size_t size() const {
    const std::lock_guard lock(mutex_);
    return items_.size();
  }

 private:
  const size_t capacity_;
  mutable std::mutex mutex_;
  std::condition_variable filled_;
  std::condition_variable drained_;
  std::deque<T> items_;
  bool closed_ = false;
};

}  // namespace uscan
