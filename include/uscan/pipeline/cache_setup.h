#pragma once

#include <memory>

#include "uscan/cache/cache.h"
#include "uscan/rules/rule.h"
#include "uscan/scan/options.h"

namespace uscan::pipeline {

// The cache that the options name, for what these rules and options find. Null if they name none.
Result<std::unique_ptr<cache::Cache>> open_cache(const scan::ScanOptions& options, const rules::RuleSet& rules,
                                                 model::EventSink& sink);

}  // namespace uscan::pipeline
