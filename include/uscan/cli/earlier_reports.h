#pragma once

#include "uscan/cli/console.h"
#include "uscan/cli/settings.h"
#include "uscan/report/merged_reports.h"

// --from-report
namespace uscan::cli {

// Reads `settings.reports`, and adds the rules that they name to `rules`.
Result<> read_reports(const Settings& settings, report::MergedReports& reports, rules::RuleSet& rules,
                      const StopFlag& stop);

// What a scan with these flags would have reported. It refers to `settings`.
report::MergedReports::Filter report_filter(const Settings& settings);

// Whether the file is one of `settings.reports`.
bool is_among_reports(const std::string& path, const Settings& settings);

}  // namespace uscan::cli
