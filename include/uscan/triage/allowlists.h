#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "uscan/model/finding.h"
#include "uscan/rules/rule.h"

namespace uscan::triage {

// The allowlists of a rule set, global and per rule. Each compiles its patterns when first asked. Threads share it.
class Allowlists {
 public:
  // One thread's verdicts of the global lists on the last path, which the next finding most likely shares.
  struct PathMemo {
    const model::Finding* last = nullptr;  // Must outlive the memo.
    std::vector<bool> matches;
  };

  // `rules` must outlive this, and every finding's rule must be one of them.
  explicit Allowlists(const rules::RuleSet& rules);
  Allowlists(Allowlists&&) noexcept;
  ~Allowlists();

  bool need_match_or_line() const { return need_match_or_line_; }
  bool accept(const model::Finding& finding, PathMemo& memo) const;

 private:
  class List;
  std::unique_ptr<List> adopt(const rules::Allowlist& source);

  std::vector<std::unique_ptr<List>> global_;
  std::unordered_multimap<const rules::Rule*, std::unique_ptr<List>> by_rule_;
  bool need_match_or_line_ = false;
};

}  // namespace uscan::triage
