#pragma once

#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/triage/allowlists.h"
#include "uscan/triage/baseline.h"
#include "uscan/triage/ignore_file.h"
#include "uscan/triage/options.h"

namespace uscan::triage {

// Every way in which a user can say "not this one". Threads share it.
class Suppressions {
 public:
  static Result<Suppressions> load(const TriageOptions& options, const rules::RuleSet& rules,
                                   std::vector<std::string>& warnings);

  bool need_match_or_line() const { return allowlists_.need_match_or_line(); }
  // The finding has its fingerprint and its context.
  bool cover(const model::Finding& finding, Allowlists::PathMemo& memo) const;

 private:
  explicit Suppressions(const rules::RuleSet& rules) : allowlists_(rules) {}

  std::vector<model::Context> skipped_contexts_;
  Baseline baseline_;
  IgnoreFile ignore_file_;
  Allowlists allowlists_;
};

}  // namespace uscan::triage
