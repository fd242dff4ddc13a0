#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "uscan/net/client.h"

namespace uscan::net {

struct RetryPolicy {
  unsigned attempts = 6;
  std::chrono::milliseconds first_wait{150};     // It doubles each time, give or take a third.
  std::chrono::seconds longest_asked_wait{300};  // A server that asks for more is given up on.
};

// Counts the failures of one piece of work, and waits between its attempts.
class Backoff {
 public:
  Backoff(const RetryPolicy& policy, const StopFlag& stop) : policy_(policy), stop_(stop) {}

  // Each says whether to try again, having waited if so. A stall has used up time already, so it counts for more.
  bool after(const Fault& fault);
  bool after_refusal();

  // The work has moved on, so the failures so far no longer count.
  void reset() { failures_ = 0; }

 private:
  const RetryPolicy& policy_;
  const StopFlag& stop_;
  unsigned failures_ = 0;
};

// A reply that says "not so fast": 429, or GitHub's 403 with the headers of a rate limit.
bool is_rate_limit(const Response& response);

// How long Retry-After or a rate limit's reset time asks to wait.
std::optional<std::chrono::seconds> asked_wait(const Response& response);

// A reply with its body read.
struct Document {
  Response response;
  std::string text;
};

// Sends requests that may be repeated, through faults, overload and rate limits. Threads share one, so that all of them
// heed a server that asks for a pause, and none keeps waiting for one that is gone.
class Retrier {
 public:
  using Notify = std::function<void(const std::string&)>;
  // Completes a copy of the request for each attempt, since signatures and tokens age.
  using Prepare = std::function<void(Request&)>;

  enum class Redirects : uint8_t { refuse, follow };

  // `notify` is told of long waits.
  Retrier(Client& client, RetryPolicy policy, Notify notify)
      : client_(client), policy_(policy), notify_(std::move(notify)) {}

  // The last reply, whatever its status. A redirect to another origin takes along only the headers that choose
  // content, and one from https to http is a fault.
  Outcome<Response> send(const Request& request, Redirects redirects, const Prepare& prepare = nullptr);

  // The same with a body of at most `most` bytes, which is asked for again if it breaks off.
  Outcome<Document> fetch(Request request, size_t most, Redirects redirects, const Prepare& prepare = nullptr);

  // Runs `work`, which talks to `origin` in any way, until it succeeds or its fault is final.
  Outcome<> repeat(const std::string& origin, const std::function<Outcome<>()>& work);

  // Holds back every request to `origin` for that long.
  void pause(const std::string& origin, std::chrono::seconds wait);

  Backoff backoff() const { return {policy_, client_.stop()}; }

 private:
  using Clock = std::chrono::steady_clock;

  struct Server {
    Clock::time_point paused_until;
    unsigned given_up = 0;  // Requests in a row that used up their attempts.
    unsigned stalled = 0;   // Those of them that ended in silence.
  };

  Server state_of(const std::string& origin);
  void note_ending(const std::string& origin, const Outcome<>& ending);

  Client& client_;
  const RetryPolicy policy_;
  const Notify notify_;
  std::mutex mutex_;
  std::map<std::string, Server> servers_;
};

}  // namespace uscan::net
