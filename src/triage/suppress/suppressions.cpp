#include "uscan/triage/suppressions.h"

#include <algorithm>

namespace uscan::triage {

Result<Suppressions> Suppressions::load(const TriageOptions& options, const rules::RuleSet& rules,
                                        std::vector<std::string>& warnings) {
  Suppressions loaded(rules);
  loaded.skipped_contexts_ = options.skipped_contexts;
  if (options.baseline) {
    Result<Baseline> baseline = Baseline::load(*options.baseline);
    if (!baseline) return baseline.error();
    loaded.baseline_ = std::move(*baseline);
  }
  if (options.gitleaksignore) {
    Result<IgnoreFile> ignore_file = IgnoreFile::load(*options.gitleaksignore, warnings);
    if (!ignore_file) return ignore_file.error();
    loaded.ignore_file_ = std::move(*ignore_file);
  }
  return loaded;
}

bool Suppressions::cover(const model::Finding& finding, Allowlists::PathMemo& memo) const {
  return finding.allowed_inline || std::ranges::count(skipped_contexts_, finding.context) > 0 ||
         baseline_.has(finding.fingerprint) || ignore_file_.covers(finding) || allowlists_.accept(finding, memo);
}

}  // namespace uscan::triage
