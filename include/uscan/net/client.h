#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "uscan/base/stop_flag.h"
#include "uscan/net/message.h"

namespace uscan::net {

struct ClientOptions {
  std::chrono::milliseconds stall_timeout{20'000};  // The longest wait for a name, a connection or the next byte.
  // A request that meets a kept connection which the server has closed is sent again, so turn this off where a
  // request must leave at most once.
  bool reuse_connections = true;
  std::string extra_roots;  // A PEM file to trust beside SSL_CERT_FILE, SSL_CERT_DIR and the system's roots.
};

// Blocking HTTP/1.1 that verifies certificates and obeys the proxy variables. It follows no redirect and retries
// nothing: see retry.h. Any number of threads may share one. Making one touches neither the network nor TLS.
class Client {
 public:
  // Every wait ends soon after `stop` is raised.
  Client(ClientOptions options, const StopFlag& stop);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  // Returns once the headers have come, whatever the status.
  Outcome<Response> send(const Request& request);

  const StopFlag& stop() const { return stop_; }

 private:
  class Pool;
  class PooledBody;

  const ClientOptions options_;
  const StopFlag& stop_;
  std::unique_ptr<Pool> pool_;
};

}  // namespace uscan::net
