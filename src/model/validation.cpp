#include "uscan/model/validation.h"

#include <array>

namespace uscan::model {

std::string_view name_of(Validity validity) {
  static constexpr std::array<std::string_view, kValidityCount> kNames = {"active", "unknown", "unchecked", "inactive"};
  return kNames[static_cast<size_t>(validity)];
}

std::optional<Validity> parse_validity(std::string_view name) {
  for (size_t number = 0; number < kValidityCount; ++number) {
    if (name_of(Validity(number)) == name) return Validity(number);
  }
  return std::nullopt;
}

}  // namespace uscan::model
