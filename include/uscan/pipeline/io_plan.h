#pragma once

#include <optional>

#include "uscan/base/result.h"
#include "uscan/fs/capabilities.h"
#include "uscan/fs/ring.h"
#include "uscan/fs/ring_reader.h"
#include "uscan/pipeline/tuning.h"
#include "uscan/scan/options.h"

namespace uscan::pipeline {

// How files will be read: what was asked for, within what the kernel allows.
struct IoPlan {
  bool use_rings = false;
  fs::RingOptions ring;
  fs::RingReaderOptions reader;
  std::vector<std::string> warnings;
};

// An error if the kernel lacks something that was required.
Result<IoPlan> plan_io(const scan::ScanOptions& options, const scan::Tuning& tuning, const fs::Capabilities& kernel);

}  // namespace uscan::pipeline
