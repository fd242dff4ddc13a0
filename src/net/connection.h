#pragma once

#include <memory>

#include "stream.h"
#include "uscan/net/message.h"

namespace uscan::net {

// HTTP/1.1 with one origin, directly or through its proxy, one exchange at a time.
class Connection : public Body {
 public:
  static Outcome<std::unique_ptr<Connection>> open(const Url& origin, const Patience& patience,
                                                   const std::string& extra_roots);

  // Sends the request and reads the headers of its reply. The body is read from this object.
  virtual Outcome<Response> exchange(const Request& request, Patience::Clock::time_point deadline) = 0;

  // Whether any byte has come in answer to the last request.
  virtual bool was_answered() const = 0;

  // Whether the last reply has been read to its end, and another request may follow.
  virtual bool is_reusable() const = 0;
};

}  // namespace uscan::net
