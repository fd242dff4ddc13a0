#pragma once

#include <string_view>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/issuers/check.h"

// The built-in checks, which are the only ones: no configuration can add or change one.
namespace uscan::issuers {

// Parses them all, which takes milliseconds. Only --validate and --check-rules need it.
Result<std::vector<Check>> load_checks();

// Either may be empty. `issuer` is given only for a rule that has a check.
struct Listing {
  std::string_view issuer;
  std::string_view revoke;
};

// From an index made at build time. Any thread may call it.
Listing listing_of(std::string_view rule_id);

}  // namespace uscan::issuers
