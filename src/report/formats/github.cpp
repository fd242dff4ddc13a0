#include <fmt/core.h>

#include "uscan/report/escape.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

// The runner decodes only these few escapes, so other control characters are spelled out.
bool plain_in_message(char c) { return c != '%' && c != '\r' && c != '\n'; }
bool plain_in_property(char c) { return plain_in_message(c) && c != ':' && c != ','; }
std::string message_text(std::string_view text) { return log_text(percent_encoded(text, plain_in_message)); }
std::string property_text(std::string_view text) { return log_text(percent_encoded(text, plain_in_property)); }

std::string_view command_for(rules::Severity severity) {
  if (severity >= rules::Severity::high) return "error";
  return severity == rules::Severity::medium ? "warning" : "notice";
}

std::string span_properties(const Entry& entry) {
  const model::Finding& finding = entry.finding;
  // An annotation lands on the file on disk, where a member's line numbers mean nothing.
  if (entry.is_whole_file() || !finding.members.empty()) return "";
  // GitHub takes columns only within one line.
  if (finding.start.line != finding.end.line)
    return fmt::format(",line={},endLine={}", finding.start.line, finding.end.line);
  return fmt::format(",line={0},endLine={0},col={1},endColumn={2}", finding.start.line, finding.start.column,
                     finding.end.column);
}

// Workflow commands of GitHub Actions. The job's log shows only the message, so that repeats the place.
class GithubWriter final : public Writer {
 public:
  void finding(const Entry& entry, std::string& out) override {
    out += fmt::format("::{} file={}{},title={}::{}: {}\n", command_for(entry.rule().severity),
                       property_text(entry.finding.file), span_properties(entry), property_text(entry.rule().id),
                       message_text(place_of(entry)), message_text(sentence_on(entry)));
  }

  void error(const model::Location& location, const Failure& failure, std::string& out) override {
    out += fmt::format("::warning file={},title=Not scanned::{}: {}\n", property_text(location.path),
                       message_text(location.path), message_text(describe(failure)));
  }
};

}  // namespace

std::unique_ptr<Writer> make_github_writer() { return std::make_unique<GithubWriter>(); }

}  // namespace uscan::report
