#pragma once

#include "uscan/model/events.h"

namespace uscan::triage {

// --only-active. A finding that may be active is never hidden in silence: it leaves an error.
class OnlyActive final : public model::ForwardingSink {
 public:
  using ForwardingSink::ForwardingSink;

  void findings(std::span<model::Finding> batch) override;
};

}  // namespace uscan::triage
