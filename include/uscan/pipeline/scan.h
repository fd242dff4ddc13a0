#pragma once

#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"
#include "uscan/fs/ring.h"
#include "uscan/model/events.h"
#include "uscan/rules/rule.h"
#include "uscan/scan/options.h"
#include "uscan/scan/statistics.h"
#include "uscan/sources/project_loader.h"

namespace uscan::pipeline {

struct ScanResult {
  model::Totals totals;
  scan::Profile profile;
};

// Runs a whole scan and returns once every thread has ended. An error means that the run itself failed.
// Without `projects` no remote repository's own files apply.
Result<ScanResult> run(const scan::ScanOptions& options, const rules::RuleSet& rules, model::EventSink& sink,
                       const StopFlag& stop, const fs::RingFactory& make_ring = fs::make_ring,
                       sources::ProjectLoader* projects = nullptr);

}  // namespace uscan::pipeline
