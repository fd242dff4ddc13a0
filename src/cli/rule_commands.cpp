#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "uscan/base/unicode.h"
#include "uscan/cli/commands.h"
#include "uscan/cli/project_files.h"
#include "uscan/detect/self_check.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/issuers/self_check.h"
#include "uscan/report/json_builder.h"

namespace uscan::cli {
namespace {

using RulesById = std::map<std::string_view, const rules::Rule*>;

constexpr size_t kMaxIdColumn = 36;

// Several formats may share an id. The first speaks for them all.
RulesById by_id(const rules::RuleSet& set) {
  RulesById rules;
  for (const rules::Rule& rule : set.rules) rules.emplace(rule.id, &rule);
  return rules;
}

std::string as_json_lines(const RulesById& rules) {
  std::string lines;
  for (const auto& [id, rule] : rules) {
    report::JsonBuilder json(lines);
    json.object().text("id", id).text("description", rule->description);
    json.text("severity", name_of(rule->severity)).text("confidence", name_of(rule->confidence));
    const issuers::Listing listing = issuers::listing_of(id);
    if (!listing.issuer.empty()) json.text("issuer", listing.issuer);
    if (!listing.revoke.empty()) json.text("revoke", listing.revoke);
    json.end_object();
    lines += '\n';
  }
  return lines;
}

std::string as_table(const RulesById& rules, const Painter& paint) {
  size_t width = 0;
  for (const auto& entry : rules) width = std::max(width, std::min(entry.first.size(), kMaxIdColumn));
  std::string lines;
  for (const auto& [id, rule] : rules) {
    const issuers::Listing listing = issuers::listing_of(id);
    std::string more;
    if (!listing.issuer.empty()) more += fmt::format("  issuer: {}", listing.issuer);
    if (!listing.revoke.empty()) more += fmt::format("  revoke: {}", listing.revoke);
    lines += fmt::format("{} {:<9}{}{}\n", paint(Tone::strong, fmt::format("{:<{}}", printable(id), width)),
                         name_of(rule->severity), printable(rule->description),
                         more.empty() ? "" : paint(Tone::faint, more));
  }
  return lines;
}

}  // namespace

Result<int> list_rules(Settings& settings, Destination& output, Console& console) {
  const bool as_text = output.format() == report::Format::text;
  if (!as_text && output.format() != report::Format::jsonl) return Error{"--list-rules needs --format jsonl or text"};
  discover_project_files(settings);
  const auto loaded = load_selected_rules(settings, console);
  if (!loaded) return loaded.error();
  const RulesById rules = by_id(*loaded);
  return output.write_whole(as_text ? as_table(rules, output.painter()) : as_json_lines(rules));
}

Result<int> check_rules(Settings& settings, Destination& output, Console& console) {
  discover_project_files(settings);
  const auto loaded = load_selected_rules(settings, console);
  if (!loaded) return loaded.error();
  auto check = detect::check_rules(*loaded);
  if (!check) return check.error();
  const auto answers = issuers::check_examples(*loaded);
  if (!answers) return answers.error();
  check->failures.insert(check->failures.end(), answers->failures.begin(), answers->failures.end());

  const bool passed = check->failures.empty();
  std::string text;
  for (const std::string& failure : check->failures) text += printable(failure) + "\n";
  if (answers->checks > 0) {
    text +=
        fmt::format("{} of {}, and ", counted(answers->answers, "answer"), counted(answers->checks, "issuer check"));
  }
  text += fmt::format("{} of {}: {}.\n", counted(check->examples, "example"), counted(by_id(*loaded).size(), "rule"),
                      passed ? output.painter()(Tone::good, "all pass")
                             : output.painter()(Tone::bad, counted(check->failures.size(), "failure")));
  if (auto written = output.write_whole(text); !written) return written;
  return passed ? kClean : kFound;
}

}  // namespace uscan::cli
