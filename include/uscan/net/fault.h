#pragma once

#include <cstdint>
#include <string>

#include "uscan/base/failure.h"
#include "uscan/base/result.h"

namespace uscan::net {

// Why there is no reply, or only part of one. The message may name a host, but never a path, a query or a header.
struct Fault {
  enum class Kind : uint8_t {
    unreachable,  // No connection came about.
    cut,          // It ended too soon.
    stalled,      // Nothing moved for too long.
    rejected,     // Asking again cannot help: an unknown name, a bad certificate, a reply that is not HTTP or too long.
    stopped,      // The stop flag was raised.
  };

  Kind kind;
  std::string message;

  bool may_pass() const { return kind == Kind::unreachable || kind == Kind::cut || kind == Kind::stalled; }
  Failure failure() const { return {ErrorReason::network, message}; }
};

template <typename T = void>
using Outcome = Result<T, Fault>;

}  // namespace uscan::net
