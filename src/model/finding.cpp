#include "uscan/model/finding.h"

#include "uscan/base/unicode.h"

namespace uscan::model {

std::string masked(std::string_view secret) {
  constexpr size_t kShown = 4;
  constexpr size_t kLeastLengthToShowAny = 16;
  size_t bytes = 0;
  if (count_code_points(secret) >= kLeastLengthToShowAny) {
    for (size_t i = 0; i < kShown; ++i) bytes += first_code_point(secret.substr(bytes)).length;
  }
  return std::string(secret.substr(0, bytes)).append("********");
}

std::string_view name_of(Context context) {
  static constexpr std::array<std::string_view, kContextCount> kNames = {"main", "test", "sample", "dependency"};
  return kNames[static_cast<size_t>(context)];
}

std::optional<Context> parse_context(std::string_view name) {
  for (size_t number = 0; number < kContextCount; ++number) {
    if (name_of(Context(number)) == name) return Context(number);
  }
  return std::nullopt;
}

}  // namespace uscan::model
