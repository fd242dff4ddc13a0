#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "support/fixtures.h"
#include "uscan/report/reporter.h"
#include "uscan/triage/triage.h"

namespace uscan::report {

using model::Finding;

// Triage and a reporter with one rule, which write to memory.
class Rig final : public Output, public Diagnostics {
 public:
  explicit Rig(Format format = Format::jsonl) {
    options.format = format;
    options.version = "1.2.3";
    rules.rules.push_back({.id = "acme", .description = "Acme key", .in_gitleaks = true});
  }

  rules::Rule& rule() { return rules.rules.front(); }

  // At column 5 of `line`, in a file whose lines have 100 bytes.
  Finding finding(const std::string& file, const std::string& value, uint64_t line = 1) {
    const uint64_t offset = (line - 1) * 100 + 4;
    return {.rule = &rule(),
            .file = file,
            .project_file = file,
            .start = {offset, line, 5},
            .end = {offset + value.size(), line, 5 + value.size()},
            .match_line = line,
            .secret = value};
  }

  Result<> create() {
    reporter_ = std::make_unique<Reporter>(options, rules, *this, *this, stop);
    auto made = triage::Triage::create(triage_options, rules, *reporter_);
    if (!made) return made.error();
    triage_ = std::move(*made);
    return {};
  }

  model::EventSink& start() {
    text.clear();
    if (const Result<> made = create(); !made) throw std::runtime_error(made.error().message);
    return *triage_;
  }

  Outcome finish(bool interrupted = false) { return reporter_->finish({}, interrupted); }

  // The whole report of a scan that finds these.
  std::string report(std::vector<Finding> batch) {
    start().findings(batch);
    outcome = finish();
    return text;
  }

  bool hides(const Finding& one) {
    report({one});
    return outcome.counts.suppressed == 1 && outcome.counts.findings == 0 && text.empty();
  }

  int write(std::string_view lines) override {
    ++writes;
    only_whole_lines &= lines.ends_with('\n');
    if (write_errno == 0) text += lines;
    return write_errno;
  }
  void error(const model::Location& location, const Failure& /*failure*/) override {
    failed_paths.emplace_back(location.path);
  }
  void warning(std::string_view message) override { warnings.emplace_back(message); }
  void progress(const model::Totals& /*totals*/, const Counts& /*counts*/) override {}

  triage::TriageOptions triage_options;
  ReportOptions options;
  rules::RuleSet rules;
  StopFlag stop;
  int write_errno = 0;

  std::string text;
  size_t writes = 0;
  bool only_whole_lines = true;
  std::vector<std::string> failed_paths;
  std::vector<std::string> warnings;
  Outcome outcome;

 private:
  std::unique_ptr<Reporter> reporter_;
  std::unique_ptr<triage::Triage> triage_;
};

inline bool holds(std::string_view text, std::string_view piece) { return text.find(piece) != std::string_view::npos; }

inline size_t count_of(std::string_view piece, std::string_view text) {
  size_t count = 0;
  for (size_t at = text.find(piece); at != std::string_view::npos; at = text.find(piece, at + 1)) ++count;
  return count;
}

}  // namespace uscan::report
