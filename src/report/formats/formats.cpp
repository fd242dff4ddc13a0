#include <array>

#include "uscan/report/options.h"
#include "uscan/report/writer.h"

namespace uscan::report {

std::optional<Format> parse_format(std::string_view name) {
  constexpr std::array<std::string_view, 7> kNames = {"jsonl",  "text",          "sarif", "junit",
                                                      "github", "gitleaks-json", "html"};
  for (size_t i = 0; i < kNames.size(); ++i) {
    if (kNames[i] == name) return static_cast<Format>(i);
  }
  return std::nullopt;
}

std::unique_ptr<Writer> make_writer(const ReportOptions& options, const rules::RuleSet& rules) {
  switch (options.format) {
    case Format::text:
      return make_text_writer(options);
    case Format::sarif:
      return make_sarif_writer(options, rules);
    case Format::junit:
      return make_junit_writer();
    case Format::github:
      return make_github_writer();
    case Format::gitleaks_json:
      return make_gitleaks_writer(options);
    case Format::html:
      return make_html_writer(options);
    case Format::jsonl:
      break;
  }
  return make_jsonl_writer(options);
}

}  // namespace uscan::report
