#include "uscan/model/tally.h"

namespace uscan::model {

void Tally::skip(EventSink& sink, const Location& location, SkipReason reason) {
  add(FileCounter::skipped);
  sink.skip(location, reason);
}

void Tally::pass_over(EventSink& sink, const Location& location, SkipReason reason) {
  add(FileCounter::seen);
  skip(sink, location, reason);
}

Tally& Tallies::add_thread() {
  const std::lock_guard lock(mutex_);
  return tallies_.emplace_back();
}

Totals Tallies::sum() const {
  const std::lock_guard lock(mutex_);
  Totals totals;
  for (const Tally& tally : tallies_) {
    const auto count = [&](FileCounter counter) { return tally.files_[static_cast<size_t>(counter)].load(); };
    totals.files_seen += count(FileCounter::seen);
    totals.files_scanned += count(FileCounter::scanned);
    totals.files_skipped += count(FileCounter::skipped);
    totals.files_cached += count(FileCounter::cached);
    totals.files_failed += count(FileCounter::failed);
    totals.bytes_scanned += count(FileCounter::bytes_scanned);
    totals.files_announced += count(FileCounter::announced);
    for (size_t i = 0; i < kIoCounterCount; ++i) totals.io[i] += tally.io_[i].load();
  }
  return totals;
}

}  // namespace uscan::model
