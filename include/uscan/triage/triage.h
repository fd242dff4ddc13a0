#pragma once

#include <memory>

#include "uscan/base/result.h"
#include "uscan/model/events.h"
#include "uscan/model/hasher.h"
#include "uscan/triage/options.h"
#include "uscan/triage/suppressions.h"

namespace uscan::triage {

// Stands between the scan and the report. It gives each finding its hashes and its context, and marks the suppressed.
class Triage final : public model::ForwardingSink {
 public:
  // Reads the baseline and the ignore file. `rules` and `next` must outlive the result.
  static Result<std::unique_ptr<Triage>> create(const TriageOptions& options, const rules::RuleSet& rules,
                                                model::EventSink& next);

  Needs needs() const override;
  void findings(std::span<model::Finding> batch) override;

 private:
  Triage(const TriageOptions& options, Suppressions suppressions, model::EventSink& next);

  const model::Hasher hasher_;
  const Suppressions suppressions_;
};

}  // namespace uscan::triage
