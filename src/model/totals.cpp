#include "uscan/model/totals.h"

namespace uscan::model {

std::string_view name_of(IoCounter counter) {
  static constexpr std::array<std::string_view, kIoCounterCount> kNames = {
      "open_ops_submitted", "open_ops_completed", "stat_ops_submitted",  "stat_ops_completed",
      "open_failures",      "stat_failures",      "open_stat_fallbacks", "reads_submitted",
      "reads_completed",    "read_errors",        "short_reads",         "binary_skipped",
      "archives_routed",    "archives_sniffed",   "extractions_routed",  "walk_errors"};
  return kNames[static_cast<size_t>(counter)];
}

}  // namespace uscan::model
