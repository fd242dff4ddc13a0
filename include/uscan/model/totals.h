#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace uscan::model {

enum class IoCounter : uint8_t {
  open_ops_submitted,
  open_ops_completed,
  stat_ops_submitted,
  stat_ops_completed,
  open_failures,
  stat_failures,
  open_stat_fallbacks,
  reads_submitted,
  reads_completed,
  read_errors,
  short_reads,
  binary_skipped,
  archives_routed,
  archives_sniffed,
  extractions_routed,
  walk_errors,
};
inline constexpr size_t kIoCounterCount = 16;

// The spelling used in output.
std::string_view name_of(IoCounter counter);

// What the scan has done so far.
struct Totals {
  bool ring_reads = false;  // What really ran.
  bool ring_open_stat = false;
  uint64_t files_seen = 0;
  uint64_t files_scanned = 0;
  uint64_t files_skipped = 0;
  uint64_t files_failed = 0;
  uint64_t bytes_scanned = 0;
  uint64_t elapsed_ms = 0;
  std::array<uint64_t, kIoCounterCount> io{};
  uint64_t files_cached = 0;     // Among the scanned.
  uint64_t files_announced = 0;  // By the sources that know beforehand how many they have.
};

struct QueueDepths {
  uint64_t file_queue = 0;
  uint64_t archive_queue = 0;
  uint64_t chunk_queue = 0;
  uint64_t files_in_flight = 0;
  uint64_t buffers_in_use = 0;
};

}  // namespace uscan::model
