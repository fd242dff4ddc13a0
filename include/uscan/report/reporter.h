#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"
#include "uscan/model/events.h"
#include "uscan/report/counts.h"
#include "uscan/report/options.h"
#include "uscan/rules/rule.h"

namespace uscan::report {

// Where the report goes. A Reporter calls its Output and its Diagnostics from any thread, but one call at a time.
class Output {
 public:
  virtual ~Output() = default;
  // Writes all of some whole lines, unbuffered, and returns 0 or the errno. Blocking here slows the scan down.
  virtual int write(std::string_view lines) = 0;
};

// What people are told beside the report. Paths and messages are not yet made printable.
class Diagnostics {
 public:
  virtual ~Diagnostics() = default;
  virtual void error(const model::Location& location, const Failure& failure) = 0;
  virtual void warning(std::string_view message) = 0;
  virtual void progress(const model::Totals& totals, const Counts& counts) = 0;
};

struct Outcome {
  Counts counts;
  std::optional<Error> failure;  // Such as a full disk while sorting. The Output knows of its own.
};

// Counts, formats and writes the events that triage passes on. When it can no longer write, it raises the stop flag.
class Reporter final : public model::EventSink {
 public:
  // Writes nothing yet. All but `options` must outlive the reporter.
  Reporter(const ReportOptions& options, const rules::RuleSet& rules, Output& output, Diagnostics& diagnostics,
           StopFlag& stop);
  ~Reporter() override;

  Needs needs() const override;
  void findings(std::span<model::Finding> batch) override;
  void skip(const model::Location& location, SkipReason reason) override;
  void error(const model::Location& location, const Failure& failure) override;
  void warning(std::string_view message) override;
  void progress(const model::Totals& totals, const model::QueueDepths& queues) override;

  // For findings that an earlier scan suppressed, and left out of its report.
  void count_suppressed(uint64_t findings);

  // Writes what was held back, then the summary event or the end of the document. Call it once, after the scan.
  Outcome finish(const model::Totals& totals, bool interrupted);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace uscan::report
