#pragma once

#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/model/hasher.h"

namespace uscan::triage {

// The fingerprints of an earlier JSON Lines report, at 16 bytes each.
class Baseline {
 public:
  // An error names the file and the line, but never quotes it: a report may hold secrets.
  static Result<Baseline> load(const std::string& path);

  bool has(const model::Digest& fingerprint) const;

 private:
  std::vector<model::Digest> fingerprints_;  // Sorted.
};

}  // namespace uscan::triage
