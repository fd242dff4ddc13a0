#pragma once

#include <optional>
#include <string>
#include <vector>

#include "uscan/model/finding.h"

namespace uscan::triage {

struct TriageOptions {
  std::optional<std::string> hash_key;  // USCAN_HASH_KEY
  std::vector<model::Context> skipped_contexts;
  // Paths of files to read. The caller finds them, and names them to the user.
  std::optional<std::string> baseline;
  std::optional<std::string> gitleaksignore;
};

}  // namespace uscan::triage
