#pragma once

#include <string>
#include <string_view>

#include "uscan/cli/settings.h"
#include "uscan/cli/style.h"
#include "uscan/pipeline/scan.h"
#include "uscan/report/counts.h"

// The lines that close a scan on standard error.
namespace uscan::cli {

// What was found, skipped and missed.
std::string closing_summary(const Settings& settings, const model::Totals& totals, const report::Counts& counts,
                            bool interrupted, const Painter& paint);

std::string_view advice_on_findings(const Settings& settings);

// For --stats.
std::string statistics(const pipeline::ScanResult& result, const Painter& paint);

}  // namespace uscan::cli
