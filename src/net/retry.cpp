#include "uscan/net/retry.h"

#include <charconv>
#include <ctime>
#include <random>
#include <thread>

#include "uscan/base/ascii.h"

namespace uscan::net {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr unsigned kCostOfStall = 3;
constexpr unsigned kMostRedirects = 10;
// After so many requests in a row have failed, each further one gets a single attempt, until one succeeds.
constexpr unsigned kGiveUpsOfDeadServer = 4;
// Each further request would cost a whole time-out, so after this many none is sent.
constexpr unsigned kStallsOfDeadServer = 12;
constexpr size_t kDrainedBytes = 16384;  // Reading a short body saves its connection.
constexpr std::chrono::seconds kNoticeableWait = 5s;
// A reply that is held in memory is small, so it may not trickle in for ever.
constexpr std::chrono::minutes kTimeForDocument{5};

// False if stopped.
bool sleep_until(Clock::time_point until, const StopFlag& stop) {
  while (!stop.raised() && Clock::now() < until) std::this_thread::sleep_until(std::min(until, Clock::now() + 50ms));
  return !stop.raised();
}

std::optional<int64_t> parse_number(std::string_view text) {
  int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || number < 0) return std::nullopt;
  return number;
}

std::optional<int64_t> parse_date(std::string_view text) {
  std::tm parts{};
  if (strptime(std::string(text).c_str(), "%a, %d %b %Y %H:%M:%S", &parts) == nullptr) return std::nullopt;
  return std::max<int64_t>(timegm(&parts), 0);
}

bool may_pass(const Response& response) {
  const unsigned status = response.status;
  return is_rate_limit(response) || status == 408 || status == 500 || status == 502 || status == 503 || status == 504;
}

bool is_redirect(const Response& response) {
  const unsigned status = response.status;
  return (status == 301 || status == 302 || status == 303 || status == 307 || status == 308) &&
         !response.header("location").empty();
}

bool chooses_content(const Header& header) {
  const std::string name = lowered(header.name);
  return name == "accept" || name == "accept-encoding" || name == "range";
}

Outcome<Response> send_following_redirects(Client& client, Request request) {
  for (unsigned redirects = 0;; ++redirects) {
    Outcome<Response> response = client.send(request);
    if (!response || !is_redirect(*response)) return response;
    const auto refuse = [&](std::string_view how) {
      return Fault{Fault::Kind::rejected, request.url.authority().append(" redirects ").append(how)};
    };
    const std::optional<Url> next = request.url.resolve(response->header("location"));
    if (!next) return refuse("to something other than an http or https URL");
    if (request.url.tls && !next->tls) return refuse("from https to http");
    if (redirects == kMostRedirects) return refuse("too often");
    response->read_start(kDrainedBytes);
    if (!next->same_origin(request.url)) {
      if (!request.body.empty()) return refuse("a request with a body to another origin");
      std::erase_if(request.headers, std::not_fn(chooses_content));
    }
    request.url = *next;
  }
}

}  // namespace

bool Backoff::after(const Fault& fault) {
  if (fault.kind == Fault::Kind::stalled) failures_ += kCostOfStall - 1;
  return fault.may_pass() && after_refusal();
}

bool Backoff::after_refusal() {
  if (++failures_ >= policy_.attempts) return false;
  std::minstd_rand random(Clock::now().time_since_epoch().count());
  const auto wait = policy_.first_wait * (1 << (failures_ - 1)) * std::uniform_int_distribution(67, 133)(random) / 100;
  return sleep_until(Clock::now() + wait, stop_);
}

bool is_rate_limit(const Response& response) {
  const bool has_limit_headers =
      !response.header("retry-after").empty() || response.header("x-ratelimit-remaining") == "0";
  return response.status == 429 || (response.status == 403 && has_limit_headers);
}

std::optional<std::chrono::seconds> asked_wait(const Response& response) {
  const std::string_view retry_after = response.header("retry-after");
  if (const std::optional<int64_t> seconds = parse_number(retry_after)) return std::chrono::seconds(*seconds);
  std::optional<int64_t> until = parse_date(retry_after);
  if (!until && response.header("x-ratelimit-remaining") == "0") {
    until = parse_number(response.header("x-ratelimit-reset"));
  }
  if (!until) return std::nullopt;
  // The time is on the server's clock.
  const int64_t now = parse_date(response.header("date")).value_or(std::time(nullptr));
  return std::chrono::seconds(std::max<int64_t>(*until - now, 1));
}

Outcome<> Retrier::repeat(const std::string& origin, const std::function<Outcome<>()>& work) {
  for (Backoff attempts = backoff();;) {
    const Server server = state_of(origin);
    if (server.stalled >= kStallsOfDeadServer) return Fault{Fault::Kind::stalled, origin + " has stopped answering"};
    if (!sleep_until(server.paused_until, client_.stop())) return Fault{Fault::Kind::stopped, "interrupted"};
    Outcome<> ending = work();
    if (!ending && server.given_up < kGiveUpsOfDeadServer && attempts.after(ending.error())) continue;
    note_ending(origin, ending);
    return ending;
  }
}

Outcome<Response> Retrier::send(const Request& request, Redirects redirects, const Prepare& prepare) {
  const std::string origin = request.url.origin();
  std::optional<Response> last;
  const Outcome<> ending = repeat(origin, [&]() -> Outcome<> {
    last.reset();
    Request prepared = request;
    if (prepare) prepare(prepared);
    Outcome<Response> response =
        redirects == Redirects::follow ? send_following_redirects(client_, prepared) : client_.send(prepared);
    if (!response) return response.error();
    last = std::move(*response);
    if (!may_pass(*last)) return {};
    if (const std::optional<std::chrono::seconds> wait = asked_wait(*last)) {
      if (*wait > policy_.longest_asked_wait) return {};
      pause(origin, *wait);
    }
    return Fault{Fault::Kind::unreachable, "busy"};
  });
  if (last) return std::move(*last);
  return ending.error();
}

Outcome<Document> Retrier::fetch(Request request, size_t most, Redirects redirects, const Prepare& prepare) {
  request.time_limit = kTimeForDocument;
  for (Backoff attempts = backoff();;) {
    Outcome<Response> response = send(request, redirects, prepare);
    if (!response) return response.error();
    Outcome<std::string> text = response->ok() ? response->read_all(most) : response->read_start(kDrainedBytes);
    if (text) return Document{std::move(*response), std::move(*text)};
    if (!attempts.after(text.error())) return text.error();
  }
}

Retrier::Server Retrier::state_of(const std::string& origin) {
  const std::lock_guard lock(mutex_);
  return servers_[origin];
}

void Retrier::pause(const std::string& origin, std::chrono::seconds wait) {
  std::unique_lock lock(mutex_);
  Clock::time_point& until = servers_[origin].paused_until;
  const bool is_news = until <= Clock::now();
  until = std::max(until, Clock::now() + wait);
  lock.unlock();
  if (is_news && wait >= kNoticeableWait && notify_) {
    notify_(origin + " asks for a pause; waiting " + std::to_string(wait.count()) + " seconds");
  }
}

void Retrier::note_ending(const std::string& origin, const Outcome<>& ending) {
  const std::lock_guard lock(mutex_);
  Server& server = servers_[origin];
  if (ending || !ending.error().may_pass()) {
    server.given_up = server.stalled = 0;
    return;
  }
  ++server.given_up;
  if (ending.error().kind == Fault::Kind::stalled) ++server.stalled;
}

}  // namespace uscan::net
