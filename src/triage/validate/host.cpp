#include "host.h"

#include <algorithm>

namespace uscan::triage {
namespace {

constexpr size_t kMostSetbacksInARow = 8;
constexpr std::chrono::seconds kUsualPause{1};
// A limit may be one credential's own and last an hour, which is no reason to leave the others unasked.
constexpr std::chrono::seconds kLongestPause{2};

}  // namespace

std::optional<Host::Clock::time_point> Host::next_start() const {
  return in_flight_ < kMostInFlight ? std::optional(next_start_) : std::nullopt;
}

void Host::start(Clock::time_point now) {
  ++in_flight_;
  next_start_ = now + interval_;
}

void Host::answered(Clock::time_point now) {
  --in_flight_;
  last_answer_ = now;
  setbacks_in_a_row_ = 0;
}

void Host::limited(Clock::time_point now, std::optional<std::chrono::seconds> asked_wait) {
  --in_flight_;
  last_answer_ = now;
  next_start_ = std::max(next_start_, now + std::min(asked_wait.value_or(kUsualPause), kLongestPause));
  if (++setbacks_in_a_row_ >= kMostSetbacksInARow) given_up_ = "the host keeps answering with a rate limit";
}

// One request that hangs while others are answered is no outage.
void Host::failed(Clock::time_point started, Clock::time_point now, const std::string& cause) {
  --in_flight_;
  const bool was_silent_for_long = now - started >= timeout_ / 2 && last_answer_ < started;
  if (++setbacks_in_a_row_ >= kMostSetbacksInARow || was_silent_for_long) given_up_ = cause;
}

}  // namespace uscan::triage
