#pragma once

#include <map>
#include <optional>
#include <string>

#include "uscan/base/result.h"
#include "uscan/issuers/check.h"
#include "uscan/model/finding.h"

namespace uscan::issuers {

// What a check's templates are filled with.
struct Credential {
  std::map<std::string, std::string> values;  // By the name of the part, or the number of the group.
  bool may_be_mispaired = false;              // Another value nearby would have fitted as well.
};

// Whether the check is the one for this finding's rule and secret.
bool applies_to(const Check& check, const model::Finding& finding);

// The finding's secret with the other parts from its surroundings, one candidate for each. An error says why the
// credential cannot be checked, and quotes nothing.
Result<Credential> assemble(const Check& check, const model::Finding& finding);

// The account that an AWS key id encodes, in 12 digits. Ids from before 2019 encode none.
std::optional<std::string> aws_account_of(std::string_view key_id);

}  // namespace uscan::issuers
