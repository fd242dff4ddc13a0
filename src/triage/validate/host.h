#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace uscan::triage {

// How fast one host is asked, and when it is given up on. It only keeps accounts, and is not thread-safe.
class Host {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr size_t kMostInFlight = 16;

  Host(uint32_t requests_per_second, Clock::duration timeout)
      : interval_(Clock::duration(std::chrono::seconds(1)) / requests_per_second), timeout_(timeout) {}

  // When the next request may start. Nothing until one ends, if too many are in flight.
  std::optional<Clock::time_point> next_start() const;

  // Each start() is followed by one of the other three.
  void start(Clock::time_point now);
  void answered(Clock::time_point now);
  void limited(Clock::time_point now, std::optional<std::chrono::seconds> asked_wait);
  void failed(Clock::time_point started, Clock::time_point now, const std::string& cause);

  size_t in_flight() const { return in_flight_; }

  // Why it is asked no more. Empty while it is.
  const std::string& given_up() const { return given_up_; }

 private:
  const Clock::duration interval_;
  const Clock::duration timeout_;
  Clock::time_point next_start_;
  Clock::time_point last_answer_;
  size_t in_flight_ = 0;
  size_t setbacks_in_a_row_ = 0;
  std::string given_up_;
};

}  // namespace uscan::triage
