#pragma once

#include "uscan/cli/flags.h"

namespace uscan::cli {

// The flags for repositories, images and buckets that are named by a URL.
FlagGroup remote_flags();

}  // namespace uscan::cli
