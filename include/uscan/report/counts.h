#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "uscan/base/failure.h"
#include "uscan/model/events.h"

namespace uscan::report {

// A secret that its issuer accepts, at one of its places.
struct ActiveSecret {
  const rules::Rule* rule;
  std::string path;
  uint64_t line;
  std::shared_ptr<const model::Validation> validation;

  // The most severe first.
  bool is_before(const ActiveSecret& other) const {
    return std::tie(other.rule->severity, path, line) < std::tie(rule->severity, other.path, other.line);
  }
};

// The events that have reached the report so far.
struct Counts {
  uint64_t findings = 0;  // Reported: the suppressed are not among them.
  uint64_t suppressed = 0;
  uint64_t errors = 0;
  uint64_t distinct_secrets = 0;                             // Known only at the end.
  std::array<uint64_t, model::kContextCount> contexts{};     // The findings, by model::Context.
  std::array<uint64_t, 4> severities{};                      // The findings, by rules::Severity.
  std::array<uint64_t, kSkipReasonCount> skips{};            // By SkipReason.
  std::array<uint64_t, model::kValidityCount> validities{};  // The findings, by model::Validity.
  std::vector<ActiveSecret> active;                          // Known only at the end.

  bool has_validation() const { return validities != decltype(validities){}; }
};

}  // namespace uscan::report
