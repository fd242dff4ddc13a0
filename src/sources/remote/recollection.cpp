#include "remote/recollection.h"

namespace uscan::sources {
namespace {

// A memory has no count of skipped files, so as many of its paths start with the first mark, and the rest with the
// other.
constexpr char kCounted = 'f';
constexpr char kUncounted = 'm';
constexpr size_t kMostSkips = 50'000;

}  // namespace

void CleanWatch::findings(std::span<model::Finding> batch) {
  spoil();
  ForwardingSink::findings(batch);
}

void CleanWatch::skip(const model::Location& location, SkipReason reason) {
  ForwardingSink::skip(location, reason);
  const std::lock_guard lock(mutex_);
  is_clean_ = is_clean_ && skips_.size() < kMostSkips;
  if (is_clean_) skips_.push_back({kUncounted + std::string(location.path), reason});
}

void CleanWatch::error(const model::Location& location, const Failure& failure) {
  spoil();
  ForwardingSink::error(location, failure);
}

void CleanWatch::warning(std::string_view message) {
  spoil();
  ForwardingSink::warning(message);
}

void CleanWatch::spoil() {
  const std::lock_guard lock(mutex_);
  is_clean_ = false;
}

bool CleanWatch::last_skipped(std::string_view path) {
  const std::lock_guard lock(mutex_);
  return !skips_.empty() && std::string_view(skips_.back().path).substr(1) == path;
}

void CleanWatch::remember(cache::Cache& cache, const cache::Key& key, uint64_t scanned, uint64_t skipped) {
  const std::lock_guard lock(mutex_);
  if (!is_clean_ || skipped > skips_.size() || scanned > UINT32_MAX) return;
  for (size_t index = 0; index < skipped; ++index) skips_[index].path.front() = kCounted;
  cache.remember(key, {std::move(skips_), static_cast<uint32_t>(scanned)});
}

void replay(const cache::Memory& memory, model::Location place, model::Tally& tally, model::EventSink& sink) {
  using model::FileCounter;
  for (const FileCounter counter : {FileCounter::seen, FileCounter::scanned, FileCounter::cached}) {
    tally.add(counter, memory.files);
  }
  for (const cache::Skip& skip : memory.skips) {
    place.path = std::string_view(skip.path).substr(skip.path.empty() ? 0 : 1);
    if (skip.path.starts_with(kCounted)) {
      tally.pass_over(sink, place, skip.reason);
    } else {
      sink.skip(place, skip.reason);
    }
  }
}

}  // namespace uscan::sources
