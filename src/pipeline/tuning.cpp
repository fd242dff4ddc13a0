#include "uscan/pipeline/tuning.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace uscan::pipeline {
namespace {

constexpr uint64_t kChunkSize = uint64_t{256} << 10;
constexpr uint64_t kPoolBytes = uint64_t{32} << 20;
constexpr uint32_t kMostIoThreads = 16;  // One walker cannot feed more.
constexpr uint32_t kLeastDepth = 2;
constexpr uint32_t kUsualDepth = 64;
constexpr uint32_t kMostDepth = 8191;  // With timers and a poller, four ring entries each.
constexpr uint32_t kFilesInFlight = 512;
constexpr uint32_t kFileQueue = 256;
constexpr uint32_t kOpenDirectories = 32;

constexpr uint64_t kSpareDescriptors = 8;             // For temporary files and ignore files.
constexpr uint64_t kDescriptorsPerArchiveThread = 2;  // Spools.
constexpr uint64_t kDescriptorsPerFile = 2;           // Its own, and its directory's.
constexpr uint64_t kDescriptorsWorthAThread = 16;

uint32_t between(uint64_t value, uint32_t least, uint32_t most) { return std::clamp<uint64_t>(value, least, most); }

uint32_t choose_depth(const scan::TuningFlags& flags, const scan::Tuning& tuning) {
  uint32_t depth = between(kPoolBytes / tuning.chunk_size / tuning.io_threads, kLeastDepth, kUsualDepth);
  if (flags.ring_entries) depth = between(*flags.ring_entries - 1, 1, depth);
  if (flags.pool_buffers) depth = between(*flags.pool_buffers / tuning.io_threads, 1, depth);
  return depth;
}

// Fewer files in flight are slower, but too many would fail to open.
void fit_to_descriptors(scan::Tuning& tuning, uint64_t descriptors) {
  tuning.max_open_directories = between(descriptors / 8, 2, kOpenDirectories);
  const uint64_t fixed = kSpareDescriptors + tuning.max_open_directories + tuning.io_threads +
                         kDescriptorsPerArchiveThread * tuning.archive_threads;
  const uint64_t left = descriptors - std::min(fixed, descriptors);
  tuning.max_in_flight_files = between(left / kDescriptorsPerFile, 1, tuning.max_in_flight_files);
}

Result<> check(const scan::Tuning& tuning) {
  if (tuning.io_depth > kMostDepth) return Error{fmt::format("--io-depth may be at most {}", kMostDepth)};
  if (tuning.io_depth >= tuning.ring_entries) {
    return Error{
        fmt::format("--io-depth ({}) must be less than --ring-entries ({})", tuning.io_depth, tuning.ring_entries)};
  }
  if (tuning.pool_buffers < uint64_t{tuning.io_threads} * tuning.io_depth) {
    return Error{fmt::format("--pool-buffers ({}) must be at least --io-threads ({}) times --io-depth ({})",
                             tuning.pool_buffers, tuning.io_threads, tuning.io_depth)};
  }
  return {};
}

}  // namespace

Result<scan::Tuning> resolve_tuning(const scan::TuningFlags& flags, const Machine& machine) {
  scan::Tuning tuning{};
  tuning.threads = flags.threads.value_or(machine.cpus);
  tuning.chunk_size = flags.chunk_size.value_or(kChunkSize);

  const uint32_t affordable = between(machine.descriptors / kDescriptorsWorthAThread, 1, tuning.threads);
  tuning.git_threads = affordable;
  const uint32_t with_buffers = flags.pool_buffers.value_or(UINT32_MAX) / flags.io_depth.value_or(1);
  tuning.io_threads = flags.io_threads.value_or(between(with_buffers, 1, std::min(affordable, kMostIoThreads)));
  tuning.archive_threads = flags.archive_threads.value_or(affordable);

  tuning.io_depth = flags.io_depth.value_or(choose_depth(flags, tuning));
  tuning.ring_entries = flags.ring_entries.value_or(std::bit_ceil(std::min(tuning.io_depth, kMostDepth) + 1));
  const uint64_t in_rings = uint64_t{tuning.io_threads} * tuning.io_depth;
  tuning.pool_buffers = flags.pool_buffers.value_or(between(in_rings, 1, UINT32_MAX));
  tuning.file_queue = flags.file_queue.value_or(kFileQueue);
  tuning.max_in_flight_files =
      flags.max_in_flight_files.value_or(between(in_rings + tuning.file_queue, kFilesInFlight, UINT32_MAX));
  fit_to_descriptors(tuning, machine.descriptors);

  if (const Result<> checked = check(tuning); !checked) return checked.error();
  return tuning;
}

}  // namespace uscan::pipeline
