#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace uscan::model {

// Whether a credential still works, most urgent first.
enum class Validity : uint8_t {
  active,     // The issuer's own answer accepts it.
  unknown,    // Any other answer, or none.
  unchecked,  // Nobody was asked.
  inactive,   // The issuer's own answer refuses it.
};
inline constexpr size_t kValidityCount = 4;

// What --validate learnt of a credential. It holds no secret, no URL and no body. Any text may be empty.
struct Validation {
  Validity status = Validity::unchecked;
  std::string issuer;
  std::string host;
  std::string identity;
  std::vector<std::string> scopes;
  std::string reason;  // Why it is unknown or unchecked.
};

// The spelling used in output.
std::string_view name_of(Validity validity);
std::optional<Validity> parse_validity(std::string_view name);

}  // namespace uscan::model
