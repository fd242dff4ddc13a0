#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "support/private_network.h"
#include "uscan/base/descriptor.h"

namespace uscan::testing {

struct MockRequest {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // Names in lower case.
  std::string body;

  std::string header(const std::string& name) const { return headers.contains(name) ? headers.at(name) : ""; }
  std::string path() const { return target.substr(0, target.find('?')); }
  std::string parameter(const std::string& name) const;  // Of the query, decoded; empty if absent.
};

struct MockReply {
  // `cut` closes the connection, and `stall` keeps it open and silent.
  enum class Ending : uint8_t { whole, cut, stall };

  unsigned status = 200;  // 0 sends no headers at all, so that `body` is all that goes on the wire.
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  Ending ending = Ending::whole;
  size_t sent_bytes = std::string::npos;  // How much of the body comes before a cut or a stall.
};

// An HTTP server on loopback, with a thread for each connection. It needs USCAN_REQUIRE_PRIVATE_NETWORK().
// A CONNECT that the handler answers with 200 becomes a tunnel to that port on loopback.
class MockServer {
 public:
  using Handler = std::function<MockReply(const MockRequest&)>;  // Runs for one request at a time.
  enum class Security : uint8_t { plain, tls };

  explicit MockServer(Handler handler, Security security = Security::plain);
  ~MockServer();

  uint16_t port() const { return port_; }
  std::string authority() const { return "127.0.0.1:" + std::to_string(port_); }
  std::string url(const std::string& target = "") const {
    return (tls_ ? "https://" : "http://") + authority() + target;
  }

  // With TLS: its self-signed certificate as PEM, which is good for 127.0.0.1 and mock.test.
  std::string certificate() const;

  std::vector<MockRequest> requests() const;
  size_t connections() const { return connections_; }

 private:
  class Tls;
  class Peer;

  void accept_connections();
  void serve(Descriptor socket);
  MockReply answer(const MockRequest& request);

  const Handler handler_;
  std::unique_ptr<Tls> tls_;
  Descriptor listener_;
  uint16_t port_ = 0;
  std::atomic<bool> closing_{false};
  std::atomic<size_t> connections_{0};
  mutable std::mutex mutex_;
  std::vector<MockRequest> requests_;
  std::thread acceptor_;
};

}  // namespace uscan::testing
