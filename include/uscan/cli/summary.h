#pragma once

#include <map>
#include <string>
#include <string_view>

#include "uscan/cli/settings.h"
#include "uscan/cli/style.h"
#include "uscan/pipeline/scan.h"
#include "uscan/report/counts.h"

// The lines that close a scan on standard error.
namespace uscan::cli {

// The secrets that still work, then what was found, skipped and missed.
std::string closing_summary(const Settings& settings, const model::Totals& totals, const report::Counts& counts,
                            bool interrupted, const Painter& paint);

std::string_view advice_on_findings(const Settings& settings);

// For --validate-dry-run.
std::string dry_run_summary(const std::map<std::string, uint64_t>& requests_by_host);

// For --stats.
std::string statistics(const pipeline::ScanResult& result, const Painter& paint);

}  // namespace uscan::cli
