#pragma once

#include <array>
#include <atomic>
#include <deque>
#include <mutex>

#include "uscan/model/events.h"

namespace uscan::model {

enum class FileCounter : uint8_t { seen, scanned, skipped, failed, bytes_scanned, announced, cached };

// One thread's counters. Only that thread adds, so no cache line is shared and no add is locked.
class alignas(64) Tally {
 public:
  void add(IoCounter counter, uint64_t amount = 1) { bump(io_[static_cast<size_t>(counter)], amount); }
  void add(FileCounter counter, uint64_t amount = 1) { bump(files_[static_cast<size_t>(counter)], amount); }
  // Only the sum over all threads is ever read.
  void take_back(FileCounter counter, uint64_t amount) { add(counter, 0 - amount); }

  // Counts an item that was seen before as skipped, and tells `sink`.
  void skip(EventSink& sink, const Location& location, SkipReason reason);
  // The same for one that is only now seen.
  void pass_over(EventSink& sink, const Location& location, SkipReason reason);

 private:
  friend class Tallies;
  static void bump(std::atomic<uint64_t>& value, uint64_t amount) {
    value.store(value.load(std::memory_order_relaxed) + amount, std::memory_order_relaxed);
  }

  std::array<std::atomic<uint64_t>, kIoCounterCount> io_{};
  std::array<std::atomic<uint64_t>, 7> files_{};
};

// Every thread's counters. Any thread may call it.
class Tallies {
 public:
  // Lives as long as this object.
  Tally& add_thread();

  Totals sum() const;

 private:
  mutable std::mutex mutex_;
  std::deque<Tally> tallies_;
};

}  // namespace uscan::model
