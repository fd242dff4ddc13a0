#include "uscan/triage/triage.h"

#include "uscan/triage/context.h"

namespace uscan::triage {

Result<std::unique_ptr<Triage>> Triage::create(const TriageOptions& options, const rules::RuleSet& rules,
                                               model::EventSink& next) {
  std::vector<std::string> warnings;
  Result<Suppressions> suppressions = Suppressions::load(options, rules, warnings);
  if (!suppressions) return suppressions.error();
  for (const std::string& warning : warnings) next.warning(warning);
  return std::unique_ptr<Triage>(new Triage(options, std::move(*suppressions), next));
}

Triage::Triage(const TriageOptions& options, Suppressions suppressions, model::EventSink& next)
    : ForwardingSink(next), hasher_(options.hash_key), suppressions_(std::move(suppressions)) {}

Triage::Needs Triage::needs() const {
  Needs needs = ForwardingSink::needs();
  needs.match_and_line_text |= suppressions_.need_match_or_line();
  return needs;
}

void Triage::findings(std::span<model::Finding> batch) {
  Allowlists::PathMemo memo;
  const model::Finding* last = nullptr;
  for (model::Finding& finding : batch) {
    const bool is_same_path = last != nullptr && last->file == finding.file &&
                              last->project_file == finding.project_file && last->members == finding.members;
    if (!finding.is_from_report) {
      finding.context = is_same_path ? last->context : context_of(finding);
      finding.secret_id = hasher_.secret_id(finding);
      finding.fingerprint = hasher_.fingerprint(finding);
    }
    finding.suppressed = suppressions_.cover(finding, memo);
    last = &finding;
  }
  ForwardingSink::findings(batch);
}

}  // namespace uscan::triage
