#pragma once

#include <string_view>

// What pack_issuers writes. Each is one constant without pointers, so a run that reads neither pays nothing for them.
namespace uscan::issuers {

// Lines of RULE, ISSUER and REVOKE with tabs between, sorted by rule.
std::string_view packed_index();

// The name and the text of each file, all ended by form feeds.
std::string_view packed_files();

}  // namespace uscan::issuers
