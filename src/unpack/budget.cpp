#include "budget.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <string>
#include <thread>

namespace uscan::unpack {
namespace {

constexpr uint64_t kDefaultExpandedSize = 1024 * kMiB;
constexpr uint64_t kDefaultExpansionRatio = 200;
constexpr uint64_t kMaxValues = 40'000'000;
constexpr uint64_t kMaxValuesPerByte = 20;
constexpr uint64_t kMaxHeldMemory = 8 * kMiB;

constexpr uint64_t kLargeWindow = 18 * kMiB;
// The largest window of any preset (zstd --ultra -22), with room for the decoder's tables and an outer layer.
constexpr uint64_t kMaxWindowMemory = 144 * kMiB;
// How much may be decoded with a window that could never be filled.
constexpr uint64_t kMaxOversizedFill = 64 * kMiB;

std::atomic<bool> turn_taken{false};
// An image's layer and a file in it have a budget each, on one thread, which must not wait for itself.
thread_local unsigned turns_held = 0;

}  // namespace

uint64_t Budget::spend_bytes(uint64_t size) {
  const uint64_t limit =
      max_expanded_size_.value_or(std::max(kDefaultExpandedSize, kDefaultExpansionRatio * input_size_));
  const uint64_t granted = std::min(size, limit - expanded_size_);
  expanded_size_ += granted;
  if (granted < size && !exhaustion_) {
    exhaustion_ = {ErrorReason::limit, "expands to more than " + std::to_string(limit) +
                                           " bytes; raise --max-expanded-size to scan it all"};
  }
  return granted;
}

void Budget::spend_member() {
  if (++members_ > kMaxMembers && !exhaustion_) {
    exhaustion_ = {ErrorReason::limit, "holds more than " + std::to_string(kMaxMembers) + " members"};
  }
}

void Budget::spend_value() {
  const uint64_t limit = std::max(kMaxValues, kMaxValuesPerByte * input_size_);
  if (++values_ > limit && !exhaustion_) {
    exhaustion_ = {ErrorReason::limit, "takes more than " + std::to_string(limit) + " PDF values to read"};
  }
}

bool Budget::borrow_memory(uint64_t size) {
  if (size > kMaxHeldMemory - held_memory_) return false;
  held_memory_ += size;
  return true;
}

std::optional<Failure> Window::fill(uint64_t declared_size, uint64_t produced) {
  const uint64_t growth = std::min(produced, declared_size - std::min(declared_size, filled_));
  filled_ += growth;
  budget_.window_memory_ += growth;
  if (budget_.window_memory_ > kMaxWindowMemory || (declared_size > kMaxWindowMemory && filled_ > kMaxOversizedFill)) {
    return Failure{ErrorReason::limit, "needs a decompression window of " + std::to_string(declared_size / kMiB) +
                                           " MiB, which is too much memory; unpack it and scan the result"};
  }
  // An input holds at most one turn and waits for nothing else meanwhile, so this cannot deadlock.
  while (budget_.window_memory_ > kLargeWindow && !budget_.has_turn_ && !budget_.halted()) {
    budget_.has_turn_ = turns_held > 0 || !turn_taken.exchange(true);
    if (budget_.has_turn_) ++turns_held;
    if (!budget_.has_turn_) std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return std::nullopt;
}

void Window::clear() {
  budget_.window_memory_ -= std::exchange(filled_, 0);
  if (budget_.window_memory_ > kLargeWindow || !std::exchange(budget_.has_turn_, false)) return;
  if (--turns_held == 0) turn_taken.store(false);
}

}  // namespace uscan::unpack
