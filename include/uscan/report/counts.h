#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "uscan/base/failure.h"
#include "uscan/model/events.h"

namespace uscan::report {

// The events that have reached the report so far.
struct Counts {
  uint64_t findings = 0;  // Reported: the suppressed are not among them.
  uint64_t suppressed = 0;
  uint64_t errors = 0;
  uint64_t distinct_secrets = 0;                          // Known only at the end.
  std::array<uint64_t, model::kContextCount> contexts{};  // The findings, by model::Context.
  std::array<uint64_t, 4> severities{};                   // The findings, by rules::Severity.
  std::array<uint64_t, kSkipReasonCount> skips{};         // By SkipReason.
};

}  // namespace uscan::report
