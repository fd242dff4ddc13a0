#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "uscan/model/events.h"
#include "uscan/report/counts.h"
#include "uscan/report/options.h"
#include "uscan/report/sorter.h"

namespace uscan::report {

// A finding that is to be reported. Writers take the secret from here, never from the finding.
struct Entry {
  const model::Finding& finding;
  std::string path;
  std::string secret;  // Masked, unless the user asked to see it.
  std::string secret_id;
  std::string fingerprint;

  const rules::Rule& rule() const { return *finding.rule; }
  bool is_whole_file() const { return finding.secret.empty(); }
};

struct Summary {
  model::Totals totals;
  Counts counts;
  bool interrupted = false;

  bool complete() const { return !interrupted && counts.errors == 0 && totals.files_failed == 0; }
  std::string_view status() const {
    if (interrupted) return "interrupted";
    return complete() ? "complete" : "incomplete";
  }
};

// One output format. Each call appends to `out`, or leaves it alone if the format has no place for the event.
class Writer {
 public:
  enum class Release : uint8_t {
    at_once,    // Lines for programs.
    in_bursts,  // Sorted, whenever progress is shown, so that a file's findings stand together.
    at_end,     // A document, which is of no use until it is whole. Sorted.
  };
  struct Traits {
    Release release = Release::at_once;
    bool errors_in_appendix = false;
    model::EventSink::Needs needs;
  };

  virtual ~Writer() = default;
  virtual Traits traits() const { return {}; }

  // These make the text of one record. Any thread calls them, at any time.
  virtual void finding(const Entry& entry, std::string& out) = 0;
  virtual void skip(const model::Location& /*location*/, SkipReason /*reason*/, std::string& /*out*/) {}
  virtual void error(const model::Location& /*location*/, const Failure& /*failure*/, std::string& /*out*/) {}
  virtual void progress(const Summary& /*so_far*/, const model::QueueDepths& /*queues*/, std::string& /*out*/) {}

  // These lay the records out, one call at a time. begin() precedes the records that were held to the end.
  virtual void begin(const Summary& /*summary*/, std::string& /*out*/) {}
  virtual void place(const Record& record, std::string& out) { out += record.text; }
  virtual void end(const Summary& /*summary*/, std::string& /*out*/) {}

  // A warning for people, if the usual consumer of the format will not take this report. Empty otherwise.
  virtual std::string caveat(const Counts& /*counts*/) const { return {}; }
};

// `options` and `rules` must outlive the writer.
std::unique_ptr<Writer> make_writer(const ReportOptions& options, const rules::RuleSet& rules);
std::unique_ptr<Writer> make_jsonl_writer(const ReportOptions& options);
std::unique_ptr<Writer> make_text_writer(const ReportOptions& options);
std::unique_ptr<Writer> make_sarif_writer(const ReportOptions& options, const rules::RuleSet& rules);
std::unique_ptr<Writer> make_junit_writer();
std::unique_ptr<Writer> make_github_writer();
std::unique_ptr<Writer> make_gitleaks_writer(const ReportOptions& options);
std::unique_ptr<Writer> make_html_writer(const ReportOptions& options);

}  // namespace uscan::report
