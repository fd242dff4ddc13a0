#include "asker.h"

#include <algorithm>

#include "uscan/issuers/answer.h"
#include "uscan/issuers/request.h"
#include "uscan/net/retry.h"

namespace uscan::triage {
namespace {

using model::Validity;

constexpr uint32_t kPublicRate = 10;
constexpr uint32_t kOwnHostRate = 100;
constexpr size_t kMostThreads = 64;
constexpr size_t kLargestAnswer = size_t{4} << 20;
constexpr std::chrono::milliseconds kStopPoll{100};

model::Validation unknown(std::string reason) { return {.status = Validity::unknown, .reason = std::move(reason)}; }

// What an answer might repeat.
std::vector<std::string> secrets_of(const Question& question, const net::Request& request) {
  std::vector<std::string> secrets = {std::string(net::find_header(request.headers, "Authorization"))};
  for (const auto& [name, value] : question.credential.values) secrets.push_back(value);
  return secrets;
}

}  // namespace

// A connection that is used again may turn out to be closed, and the request would then go twice.
Asker::Asker(const ValidationOptions& options, const StopFlag& stop)
    : requests_per_second_(options.requests_per_second),
      timeout_(std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(options.timeout_seconds))),
      stop_(stop),
      client_({.stall_timeout = timeout_, .reuse_connections = false}, stop),
      threads_(kMostThreads, [this](size_t /*index*/) { work(); }) {}

Asker::~Asker() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  threads_.join();
}

void Asker::ask(Question question, Reply reply) {
  std::unique_lock lock(mutex_);
  const uint32_t rate = requests_per_second_.value_or(question.is_own_host ? kOwnHostRate : kPublicRate);
  Lane& lane = lanes_.try_emplace(question.base.authority(), Lane{Host(rate, timeout_)}).first->second;
  size_t useful_threads = 0;
  for (const auto& [name, each] : lanes_) {
    const size_t requests = each.jobs.size() + each.host.in_flight() + (&each == &lane ? 1 : 0);
    useful_threads += std::min(requests, Host::kMostInFlight);
  }
  if (threads_.size() < useful_threads && !threads_.grow()) {
    lock.unlock();
    return reply(question.addressed(unknown("not asked: cannot start a thread")));
  }
  lane.jobs.push_back({std::move(question), std::move(reply)});
  changed_.notify_one();
}

std::string Asker::reason_not_to_ask(const Lane& lane) const {
  return closing_ || stop_.raised() ? "interrupted" : lane.host.given_up();
}

// Of the lanes whose turn has come, the one that has waited longest.
Asker::Lane* Asker::ready_lane(Clock::time_point& wake_at) {
  const Clock::time_point now = Clock::now();
  wake_at = now + kStopPoll;
  Lane* first = nullptr;
  for (auto& [name, lane] : lanes_) {
    if (lane.jobs.empty()) continue;
    if (!reason_not_to_ask(lane).empty()) return &lane;
    const std::optional<Clock::time_point> start = lane.host.next_start();
    if (!start || *start >= wake_at) continue;
    wake_at = *start;
    first = &lane;
  }
  return wake_at <= now ? first : nullptr;
}

void Asker::work() {
  for (std::unique_lock lock(mutex_);;) {
    Clock::time_point wake_at;
    Lane* lane = ready_lane(wake_at);
    if (lane == nullptr) {
      if (closing_) return;
      changed_.wait_until(lock, wake_at);
      continue;
    }
    const Job job = std::move(lane->jobs.front());
    lane->jobs.pop_front();
    const std::string reason = reason_not_to_ask(*lane);
    if (reason.empty()) lane->host.start(Clock::now());
    if (!lane->jobs.empty()) changed_.notify_one();
    lock.unlock();
    job.reply(
        job.question.addressed(reason.empty() ? exchange(job.question, lane->host) : unknown("not asked: " + reason)));
    lock.lock();
  }
}

model::Validation Asker::exchange(const Question& question, Host& host) {
  const Clock::time_point started = Clock::now();
  net::Request request = issuers::make_request(*question.check, question.credential, question.base);
  request.time_limit = timeout_;
  net::Outcome<net::Response> response = client_.send(request);
  net::Outcome<std::string> body = response ? response->read_all(kLargestAnswer) : response.error();
  {
    const std::lock_guard lock(mutex_);
    if (!body) {
      host.failed(started, Clock::now(), body.error().message);
      return unknown(body.error().message);
    }
    if (net::is_rate_limit(*response)) {
      host.limited(Clock::now(), net::asked_wait(*response));
      return unknown("a rate limit (HTTP " + std::to_string(response->status) + ")");
    }
    host.answered(Clock::now());
  }
  const issuers::Answer answer{response->status, std::move(response->headers), std::move(*body), !question.is_own_host};
  return issuers::judge(*question.check, answer, secrets_of(question, request));
}

}  // namespace uscan::triage
