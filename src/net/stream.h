#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "uscan/base/stop_flag.h"
#include "uscan/net/fault.h"
#include "uscan/net/url.h"

namespace uscan::net {

// How long a stream may wait. Its owner moves the deadline from one request to the next.
struct Patience {
  using Clock = std::chrono::steady_clock;

  const StopFlag* stop;
  std::chrono::milliseconds stall_timeout;
  Clock::time_point deadline = Clock::time_point::max();
};

// Bytes to and from a peer.
class Stream {
 public:
  virtual ~Stream() = default;
  // Both wait until they can move at least one byte. A read gives 0 once the peer has closed.
  virtual Outcome<size_t> read(std::span<char> into) = 0;
  virtual Outcome<size_t> write(std::string_view bytes) = 0;
};

// `patience` must outlive the stream.
Outcome<std::unique_ptr<Stream>> connect_tcp(const Url& peer, const Patience& patience);

// Shakes hands over `transport`, and checks that the certificate is trusted and is the peer's.
Outcome<std::unique_ptr<Stream>> start_tls(std::unique_ptr<Stream> transport, const Url& peer,
                                           const std::string& extra_roots);

}  // namespace uscan::net
