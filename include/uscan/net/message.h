#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/net/fault.h"
#include "uscan/net/url.h"

namespace uscan::net {

struct Header {
  std::string name;
  std::string value;
};
using Headers = std::vector<Header>;

// The first value under that name, in any case; empty if there is none.
std::string_view find_header(const Headers& headers, std::string_view name);

// The value of an Authorization header for a user and a password.
std::string basic_authorization(std::string_view user, std::string_view password);

// Host, Content-Length and, unless given, User-Agent are added.
struct Request {
  std::string method = "GET";
  Url url;
  Headers headers;
  std::string body;
  std::optional<std::chrono::milliseconds> time_limit;  // For the whole exchange, the reading of the body included.
};

// The part of a reply that is still on the wire.
class Body {
 public:
  virtual ~Body() = default;
  // May return less than asked; only 0 means the end. A body that ends short of its length is a fault.
  virtual Outcome<size_t> read(std::span<char> into) = 0;
};

// For one thread, and no longer-lived than its client. Once the body is read, the connection serves another request.
struct Response {
  unsigned status = 0;
  Headers headers;
  Url url;  // What answered.
  std::unique_ptr<Body> body;

  bool ok() const { return status >= 200 && status < 300; }
  std::string_view header(std::string_view name) const { return find_header(headers, name); }

  // The rest of the body. More than `most` bytes is a fault.
  Outcome<std::string> read_all(size_t most) const;

  // Up to `most` bytes of the body, or as many as came: enough to explain a refusal.
  std::string read_start(size_t most) const;

  // The `rel="next"` link as the server wrote it.
  std::optional<std::string> next_link() const;
};

}  // namespace uscan::net
