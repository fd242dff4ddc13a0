#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "uscan/base/result.h"
#include "uscan/model/events.h"

// One line of a JSON Lines report, read back.
namespace uscan::report {

// Owns what a model::Location only points to.
struct StoredLocation {
  std::string path;
  std::string source;
  std::string layer;
  std::string version;

  model::Location view() const { return {path, source, layer, version}; }
};

// What a line says of its rule, which this build may not have.
struct StoredRule {
  std::string id;
  std::string description;
  rules::Severity severity = rules::Severity::high;

  auto operator<=>(const StoredRule&) const = default;
};

struct FindingLine {
  StoredRule rule;
  model::Finding finding;  // Without its rule.
};

struct SkipLine {
  StoredLocation location;
  SkipReason reason;
};

struct ErrorLine {
  StoredLocation location;
  Failure failure;
};

struct SummaryLine {
  model::Totals totals;
  uint64_t suppressed = 0;
  bool complete = false;
  bool interrupted = false;
};

// Progress, or an event of a later release.
struct OtherLine {};

using ReportLine = std::variant<FindingLine, SkipLine, ErrorLine, SummaryLine, OtherLine>;

// Unknown fields are passed over. An error never quotes the line, which may hold a secret.
Result<ReportLine> parse_report_line(std::string_view text);

}  // namespace uscan::report
