#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/model/finding.h"

namespace uscan::triage {

// A .gitleaksignore: lines of [COMMIT:]FILE:RULE:LINE.
class IgnoreFile {
 public:
  // A line of any other shape hides nothing, and draws a warning that names the file and the line.
  static Result<IgnoreFile> load(const std::string& path, std::vector<std::string>& warnings);

  bool covers(const model::Finding& finding) const;

 private:
  bool add(std::string_view entry);
  bool covers_at(const model::Finding& finding, std::string_view path, uint64_t line) const;
  bool has(std::string_view commit, std::string_view path, std::string_view rule, uint64_t line) const;

  // Line, path, rule and commit.
  std::set<std::tuple<uint64_t, std::string, std::string, std::string>> entries_;
};

}  // namespace uscan::triage
