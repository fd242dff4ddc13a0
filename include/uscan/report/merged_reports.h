#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "uscan/base/stop_flag.h"
#include "uscan/model/hasher.h"
#include "uscan/report/report_line.h"
#include "uscan/report/sorter.h"

namespace uscan::report {

// Earlier JSON Lines reports, standing in for a scan. All are read before any event is passed on, so that a damaged one
// leaves no partial result. The lines wait in a Sorter; memory grows only by a hash for each.
class MergedReports {
 public:
  // Which events the user's flags ask for.
  struct Filter {
    std::function<bool(const model::Finding&)> wants_finding;
    std::function<bool(std::string_view path)> wants_error;
  };

  // `path` may be a pipe, or "-". Repeats are dropped. An error names the file and the line.
  Result<> add(const std::string& path, const StopFlag& stop);

  // Adds those rules of the findings that `rules` lacks, or describes otherwise. `rules` must not change afterwards.
  void adopt_rules(rules::RuleSet& rules);

  // In the order of the reports. Call it once, after adopt_rules().
  Result<> replay(const Filter& filter, model::EventSink& sink, const StopFlag& stop);

  // The sums of the summaries, but for the time, which is the longest.
  const model::Totals& totals() const { return totals_; }
  uint64_t suppressed() const { return suppressed_; }

  // A report made without --events does not say how much was scanned, or what could not be.
  bool all_have_summaries() const { return all_have_summaries_; }

 private:
  // The lines of one scan, up to its summary. A file may hold several.
  struct Run {
    uint64_t events = 0;  // Other than findings, so there should be a summary.
    uint64_t errors = 0;
    uint64_t findings = 0;
    model::Digest hash{};  // Of all its lines.
  };

  Result<> add_line(std::string_view text, const std::string& name, Run& run);
  Result<> hold(std::string_view text, const std::string& identity);
  void add_summary(const SummaryLine& summary, const std::string& name, const Run& run);
  model::Digest hash(std::string text) const;

  const model::Hasher hasher_{std::nullopt};
  Sorter lines_;
  std::set<model::Digest> seen_;
  std::map<StoredRule, const rules::Rule*> rules_;
  std::vector<ErrorLine> gaps_;  // Scans that did not end well, and have no error to say so.
  model::Totals totals_;
  uint64_t suppressed_ = 0;
  bool all_have_summaries_ = true;
};

}  // namespace uscan::report
