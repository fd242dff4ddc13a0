#include "uscan/cli/earlier_reports.h"

#include <algorithm>

namespace uscan::cli {
namespace {

bool has(const std::vector<std::string>& ids, const std::string& id) { return std::ranges::count(ids, id) > 0; }

// A report does not say where PATH ended, so globs see the path as it was reported.
bool is_selected(const fs::PathFilter& filter, std::string_view file) {
  if (file.starts_with('/')) file.remove_prefix(1);
  return filter.empty() || filter.selects(file, file);
}

}  // namespace

Result<> read_reports(const Settings& settings, report::MergedReports& reports, rules::RuleSet& rules,
                      const StopFlag& stop) {
  std::set<FileId> files;
  for (const std::string& path : settings.reports) {
    const std::optional<FileId> file = path == "-" ? std::nullopt : FileId::at(path);
    if (file && !files.insert(*file).second) continue;
    if (Result<> added = reports.add(path, stop); !added) return added;
  }
  reports.adopt_rules(rules);
  return {};
}

report::MergedReports::Filter report_filter(const Settings& settings) {
  const auto wants_finding = [&settings](const model::Finding& finding) {
    const rules::Rule& rule = *finding.rule;
    const bool is_enabled = settings.rules.enable.empty() || has(settings.rules.enable, rule.id);
    return is_enabled && !has(settings.rules.disable, rule.id) && finding.confidence >= settings.scan.min_confidence &&
           rule.severity >= settings.scan.min_severity && is_selected(settings.scan.filter, finding.file);
  };
  // An error may be a directory's or a repository's, in which --include could have matched. Only --exclude hides one.
  const auto wants_error = [excluding =
                                fs::PathFilter{.exclude = settings.scan.filter.exclude}](std::string_view path) {
    return is_selected(excluding, path.substr(0, path.find('!')));
  };
  return {wants_finding, wants_error};
}

bool is_among_reports(const std::string& path, const Settings& settings) {
  const std::optional<FileId> file = FileId::at(path);
  return file && std::ranges::any_of(settings.reports, [&](const std::string& one) { return FileId::at(one) == file; });
}

}  // namespace uscan::cli
