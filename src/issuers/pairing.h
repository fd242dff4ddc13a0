#pragma once

#include <optional>
#include <string_view>

#include "uscan/issuers/check.h"
#include "uscan/model/finding.h"

namespace uscan::issuers {

struct Partner {
  std::string_view value;  // In the finding's surroundings.
  bool has_rival = false;
};

// The value of `wanted` that most likely belongs with the finding. `own` is the finding's own part, if it is described.
std::optional<Partner> find_partner(const Part& wanted, const model::Finding& finding, const Part* own);

}  // namespace uscan::issuers
