#pragma once

#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/rules/rule.h"

namespace uscan::issuers {

struct SelfCheck {
  size_t checks = 0;
  size_t answers = 0;
  std::vector<std::string> failures;
};

// Judges the example answers of the checks for these rules, and answers that must never be a verdict. Sends nothing.
Result<SelfCheck> check_examples(const rules::RuleSet& rules);

}  // namespace uscan::issuers
