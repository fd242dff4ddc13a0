#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/issuers/check.h"

namespace uscan::issuers {

// Where to revoke the credentials of rules that have no check.
struct Revocation {
  std::vector<std::string> rules;
  std::string revoke;
};

struct IssuerFile {
  std::vector<Check> checks;
  std::vector<Revocation> revocations;
};

// One file of src/rules/issuers. Errors start with "`name`:LINE: ".
Result<IssuerFile> read_issuer_file(std::string_view text, const std::string& name);

}  // namespace uscan::issuers
