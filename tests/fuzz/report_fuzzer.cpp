#include "memory_file.h"
#include "uscan/report/merged_reports.h"
#include "uscan/report/reporter.h"

namespace uscan::report {
namespace {

class Capture final : public Output, public Diagnostics {
 public:
  int write(std::string_view lines) override {
    text += lines;
    return 0;
  }
  void error(const model::Location& /*location*/, const Failure& /*failure*/) override {}
  void warning(std::string_view /*message*/) override {}
  void progress(const model::Totals& /*totals*/, const Counts& /*counts*/) override {}

  std::string text;
};

// Nothing if the report is refused, which must be by name.
std::optional<std::string> convert(std::string_view report, Format format) {
  const testing::MemoryFile file(report);
  StopFlag stop;
  MergedReports merged;
  if (const Result<> added = merged.add(file.path(), stop); !added) {
    if (!added.error().message.starts_with(file.path())) std::abort();
    return std::nullopt;
  }
  rules::RuleSet rules;
  merged.adopt_rules(rules);
  Capture capture;
  Reporter reporter({.format = format}, rules, capture, capture, stop);
  const auto all = [](const auto& /*event*/) { return true; };
  if (!merged.replay({all, all}, reporter, stop)) std::abort();
  reporter.finish(merged.totals(), false);
  return capture.text;
}

}  // namespace
}  // namespace uscan::report

// A report that is accepted can be written in every format, and what is written as JSON Lines reads back.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace uscan::report;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::optional<std::string> once = convert(input, Format::jsonl);
  if (!once) return 0;
  if (!convert(*once, Format::jsonl)) std::abort();
  for (const Format format :
       {Format::text, Format::sarif, Format::junit, Format::github, Format::gitleaks_json, Format::html})
    convert(input, format);
  return 0;
}
