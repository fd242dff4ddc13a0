#pragma once

#include <cstdint>

#include "uscan/base/result.h"
#include "uscan/scan/options.h"
#include "uscan/scan/tuning.h"

namespace uscan::pipeline {

struct Machine {
  uint32_t cpus;
  uint64_t descriptors;  // How many more this process may open.
};

// Fills in what was not given, to suit what was. An impossible set is an error that names the flags.
Result<scan::Tuning> resolve_tuning(const scan::TuningFlags& flags, const Machine& machine);

}  // namespace uscan::pipeline
