#include "uscan/base/failure.h"

#include <array>

namespace uscan {

std::string_view name_of(SkipReason reason) {
  static constexpr std::array<std::string_view, kSkipReasonCount> kNames = {
      "binary", "too-large", "excluded", "symlink", "special", "archive", "own-output", "submodule", "lfs"};
  return kNames[static_cast<size_t>(reason)];
}

std::string_view name_of(ErrorReason reason) {
  static constexpr std::array<std::string_view, 11> kNames = {"open",    "read",      "walk",        "timeout",
                                                              "corrupt", "encrypted", "unsupported", "limit",
                                                              "missing", "network",   "denied"};
  return kNames[static_cast<size_t>(reason)];
}

}  // namespace uscan
