#include <fmt/core.h>

#include <unordered_map>

#include "uscan/report/escape.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

constexpr size_t kShortCommitId = 12;
constexpr size_t kMostNamesRemembered = 65536;

// The place, and whatever tells it from the same place elsewhere.
std::string case_name(const Entry& entry) {
  const model::Finding& finding = entry.finding;
  std::string name = place_of(entry);
  if (finding.commit) name += " at " + finding.commit->id.substr(0, kShortCommitId);
  if (!finding.source.empty() && finding.source != ".") name += " in " + finding.source;
  if (!finding.layer.empty()) name += " layer " + finding.layer;
  if (!finding.version.empty()) name += " version " + finding.version;
  return name;
}

// JUnit XML: a failed test case for each finding, and one in error for each input that could not be scanned.
class JunitWriter final : public Writer {
 public:
  Traits traits() const override { return {.release = Release::at_end}; }

  void finding(const Entry& entry, std::string& out) override {
    const std::string rule = xml_text(entry.rule().id);
    const std::string place = xml_text(place_of(entry));
    const std::string sentence = xml_text(sentence_on(entry));
    out += fmt::format("    <testcase classname=\"{}\" name=\"{}\" file=\"{}\" line=\"{}\">\n", rule,
                       xml_text(case_name(entry)), xml_text(entry.path), entry.finding.start.line);
    out += fmt::format("      <failure type=\"{0}\" message=\"{1}\">{2}: {3}: {1}&#10;fingerprint: {4}</failure>\n",
                       rule, sentence, place, name_of(entry.rule().severity), entry.fingerprint);
    out += "    </testcase>\n";
  }

  void error(const model::Location& location, const Failure& failure, std::string& out) override {
    add_error_case(xml_text(location.path), name_of(failure.reason), xml_text(describe(failure)), out);
  }

  void begin(const Summary& summary, std::string& out) override {
    const uint64_t errors = summary.counts.errors + (summary.interrupted ? 1 : 0);
    const uint64_t cases = summary.counts.findings + errors;
    const std::string counts = fmt::format(R"(name="uscan" tests="{}" failures="{}" errors="{}")",
                                           std::max<uint64_t>(cases, 1), summary.counts.findings, errors);
    out += "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    out += fmt::format("<testsuites {0}>\n  <testsuite {0} skipped=\"0\">\n", counts);
    // Some CI servers fail a report that has no test.
    if (cases == 0) out += "    <testcase classname=\"uscan\" name=\"no secrets\"/>\n";
  }

  // Of the cases that share a name, GitLab shows only the first. So the others are numbered.
  void place(const Record& record, std::string& out) override {
    if (record.path != path_ || uses_of_name_.size() == kMostNamesRemembered) uses_of_name_.clear();
    path_ = record.path;
    constexpr std::string_view kName = " name=\"";
    const std::string_view named = record.text.substr(0, record.text.find('"', record.text.find(kName) + kName.size()));
    out += named;
    if (const size_t uses = ++uses_of_name_[std::hash<std::string_view>()(named)]; uses > 1) {
      out += fmt::format(" ({})", uses);
    }
    out += record.text.substr(named.size());
  }

  void end(const Summary& summary, std::string& out) override {
    if (summary.interrupted) add_error_case("scan", "interrupted", kInterruptedMessage, out);
    out += "  </testsuite>\n</testsuites>\n";
  }

 private:
  static void add_error_case(std::string_view name, std::string_view type, std::string_view message, std::string& out) {
    out += fmt::format("    <testcase classname=\"uscan\" name=\"{}\">\n", name);
    out += fmt::format("      <error type=\"{}\" message=\"{}\"/>\n    </testcase>\n", type, message);
  }

  std::string path_;  // Records come in the order of their paths.
  std::unordered_map<size_t, size_t> uses_of_name_;
};

}  // namespace

std::unique_ptr<Writer> make_junit_writer() { return std::make_unique<JunitWriter>(); }

}  // namespace uscan::report
