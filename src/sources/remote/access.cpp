#include "remote/access.h"

#include "uscan/base/ascii.h"
#include "uscan/base/thread_group.h"

namespace uscan::sources {
namespace {

constexpr size_t kLongestQuote = 300;
constexpr size_t kShortestCredential = 4;  // Masking less would garble the message, and hide nothing.
// A bucket with very many deleted objects really has long runs of empty pages.
constexpr size_t kMostPagesWithoutNews = 2000;

ErrorReason reason_of(const net::Response& response) {
  const unsigned status = response.status;
  if (net::is_rate_limit(response)) return ErrorReason::network;
  if (status == 401 || status == 403 || status == 451) return ErrorReason::denied;
  return status == 404 || status == 410 ? ErrorReason::missing : ErrorReason::network;
}

std::string meaning_of(const net::Response& response) {
  if (net::is_rate_limit(response)) {
    const std::optional<std::chrono::seconds> wait = net::asked_wait(response);
    return wait ? "rate limit reached for the next " + std::to_string(wait->count()) + " seconds"
                : "rate limit reached";
  }
  if (response.status == 401) return "authentication failed";
  if (response.status == 412) return "it changed while it was being read";
  if (reason_of(response) == ErrorReason::denied) return "access denied";
  if (reason_of(response) == ErrorReason::missing) return "not found";
  return response.status >= 500 ? "the server is failing" : "unexpected reply";
}

}  // namespace

Access::Access(const Run& run, std::string extra_roots)
    : run_(run),
      client_(
          {.stall_timeout = stall_timeout(net::ClientOptions().stall_timeout), .extra_roots = std::move(extra_roots)},
          run.stop),
      retrier_(client_, {}, [this](const std::string& notice) { run_.sink.warning(notice); }) {}

std::chrono::milliseconds Access::stall_timeout(std::chrono::milliseconds usual) const {
  const std::optional<double> seconds = run_.options.io_timeout_seconds;
  return seconds ? std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(*seconds)) : usual;
}

void Access::hide(std::string_view credential) {
  const std::lock_guard lock(mutex_);
  if (credential.size() >= kShortestCredential) credentials_.emplace(credential);
}

std::string Access::quote(std::string_view words) const {
  constexpr std::string_view kMask = "********";
  std::string text(trim(words));
  const std::lock_guard lock(mutex_);
  for (const std::string& credential : credentials_) {
    for (size_t at = text.find(credential); at != std::string::npos; at = text.find(credential, at + kMask.size())) {
      text.replace(at, credential.size(), kMask);
    }
  }
  std::ranges::replace_if(text, is_space, ' ');
  if (text.size() > kLongestQuote) text.replace(kLongestQuote, std::string::npos, "...");
  return text;
}

Failure Access::refusal(const net::Response& response, std::string_view words) const {
  std::string message =
      meaning_of(response) + " (HTTP " + std::to_string(response.status) + " from " + response.url.authority() + ")";
  if (!trim(words).empty()) message += ": " + quote(words);
  return {reason_of(response), message};
}

void Access::fail(std::string_view path, std::string_view source, const Failure& failure) const {
  if (!run_.stop.raised()) run_.sink.error({path, source}, failure);
}

Reached<> PageGuard::admit(std::string_view next, bool page_had_news) {
  pages_without_news_ = page_had_news ? 0 : pages_without_news_ + 1;
  const bool is_new = seen_.insert(std::hash<std::string_view>()(next)).second;
  if (is_new && pages_without_news_ < kMostPagesWithoutNews) return {};
  return Failure{ErrorReason::network, "the pages of the listing go round in a loop, so it may be incomplete"};
}

Reached<std::optional<net::Url>> next_page(const net::Response& response, const net::Url& server) {
  const std::optional<std::string> link = response.next_link();
  if (!link) return std::optional<net::Url>();
  std::optional<net::Url> next = response.url.resolve(*link);
  if (next && next->same_origin(server)) return next;
  return Failure{ErrorReason::network, "the listing goes on at " + (next ? next->origin() : "no web address") +
                                           ", which is not " + server.origin() + ", so it is incomplete"};
}

void for_each_index(size_t count, size_t threads, const StopFlag& stop, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next{0};
  const auto take_turns = [&](size_t /*thread*/) {
    for (size_t index = next++; index < count && !stop.raised(); index = next++) work(index);
  };
  ThreadGroup others(threads, take_turns);
  for (size_t started = 1; started < std::min(threads, count); ++started) others.grow();
  take_turns(0);
}

}  // namespace uscan::sources
