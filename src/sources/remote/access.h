#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <string>

#include "remote/remote_source.h"
#include "uscan/net/retry.h"

namespace uscan::sources {

template <typename T = void>
using Reached = Result<T, Failure>;

using Redirects = net::Retrier::Redirects;

// One source's way to its servers, and to telling the user what they said. Threads share it.
class Access {
 public:
  explicit Access(const Run& run, std::string extra_roots = {});

  net::Retrier& retrier() { return retrier_; }
  const scan::ScanOptions& options() const { return run_.options; }
  const StopFlag& stop() const { return run_.stop; }
  model::EventSink& sink() const { return run_.sink; }

  // --io-timeout, or else `usual`.
  std::chrono::milliseconds stall_timeout(std::chrono::milliseconds usual) const;

  // A server may echo what it was sent, so quote() masks this from now on.
  void hide(std::string_view credential);

  // A server's words, fit for a message: short, on one line and without credentials.
  std::string quote(std::string_view words) const;

  // What a reply other than a success means. `words` is the server's own explanation, if it gave one.
  Failure refusal(const net::Response& response, std::string_view words) const;

  // An error event about a whole target, unless the scan was stopped.
  void fail(std::string_view path, std::string_view source, const Failure& failure) const;

 private:
  const Run run_;
  net::Client client_;
  net::Retrier retrier_;
  mutable std::mutex mutex_;
  std::set<std::string, std::less<>> credentials_;
};

// Notices a listing that would never end.
class PageGuard {
 public:
  // `next` is whatever asks for the following page.
  Reached<> admit(std::string_view next, bool page_had_news);

 private:
  std::set<size_t> seen_;
  size_t pages_without_news_ = 0;
};

// The page after this one, which must be at the same origin since the credentials go with the request.
Reached<std::optional<net::Url>> next_page(const net::Response& response, const net::Url& server);

// Calls `work` with each index below `count`, on up to `threads` threads, until the flag is raised.
void for_each_index(size_t count, size_t threads, const StopFlag& stop, const std::function<void(size_t)>& work);

}  // namespace uscan::sources
