#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace uscan {

// Why an input was left out by choice. The scan stays complete.
enum class SkipReason : uint8_t { binary, too_large, excluded, symlink, special, archive, own_output, submodule, lfs };
inline constexpr size_t kSkipReasonCount = 9;

// Why an input could not be scanned in full. The scan is incomplete.
enum class ErrorReason : uint8_t {
  open,
  read,
  walk,
  timeout,
  corrupt,
  encrypted,
  unsupported,
  limit,
  missing,
  network,
  denied
};

// One input's failure. The rest of the scan goes on. The message never quotes scanned content.
struct Failure {
  ErrorReason reason;
  std::string message;
};

// The spellings used in output.
std::string_view name_of(SkipReason reason);
std::string_view name_of(ErrorReason reason);

}  // namespace uscan
