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

struct ValidationOptions {
  bool enabled = false;
  bool dry_run = false;
  bool only_active = false;
  std::vector<std::string> issuers;  // None means all, but for the checks that are not free.
  std::vector<std::string> urls;     // Each NAME=URL, not yet checked.
  std::vector<std::string> skipped_aws_accounts;
  std::optional<uint32_t> requests_per_second;  // To each host.
  double timeout_seconds = 10;
  bool rules_are_trusted = true;  // False under a configuration file that was discovered and not named.
};

}  // namespace uscan::triage
