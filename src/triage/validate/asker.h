#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>

#include "host.h"
#include "planner.h"
#include "uscan/base/thread_group.h"
#include "uscan/net/client.h"

namespace uscan::triage {

// Sends each question once, on threads of its own, at the pace of its host. A slow host holds up no other.
class Asker {
 public:
  using Reply = std::function<void(model::Validation)>;

  Asker(const ValidationOptions& options, const StopFlag& stop);
  // Waits for the requests in flight. Those that have not started are answered as unknown.
  ~Asker();

  // Never waits. `reply` is called exactly once, on any thread, with no lock held.
  void ask(Question question, Reply reply);

 private:
  using Clock = Host::Clock;

  struct Job {
    Question question;
    Reply reply;
  };
  struct Lane {
    Host host;
    std::deque<Job> jobs;
  };

  void work();
  std::string reason_not_to_ask(const Lane& lane) const;
  Lane* ready_lane(Clock::time_point& wake_at);
  model::Validation exchange(const Question& question, Host& host);

  const std::optional<uint32_t> requests_per_second_;
  const std::chrono::milliseconds timeout_;
  const StopFlag& stop_;
  net::Client client_;

  std::mutex mutex_;  // Guards the lanes, their hosts and closing_.
  std::condition_variable changed_;
  std::map<std::string, Lane> lanes_;  // By host and port.
  bool closing_ = false;
  ThreadGroup threads_;
};

}  // namespace uscan::triage
