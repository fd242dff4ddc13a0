#include "uscan/triage/only_active.h"

#include <fmt/core.h>

namespace uscan::triage {

void OnlyActive::findings(std::span<model::Finding> batch) {
  for (model::Finding& finding : batch) {
    if (finding.suppressed) continue;
    const model::Validation* validation = finding.validation.get();
    const model::Validity status = validation != nullptr ? validation->status : model::Validity::unknown;
    finding.suppressed = status != model::Validity::active;
    if (status != model::Validity::unknown) continue;
    const std::string_view reason =
        validation != nullptr ? std::string_view(validation->reason) : "the scan ran without --validate";
    error({finding.path(), finding.source, finding.layer, finding.version},
          {ErrorReason::network, fmt::format("cannot tell whether the {} on line {} is active: {}", finding.rule->id,
                                             finding.start.line, reason)});
  }
  ForwardingSink::findings(batch);
}

}  // namespace uscan::triage
