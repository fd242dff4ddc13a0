#pragma once

#include <cstdint>

namespace uscan::scan {

// Every thread count and size of one scan.
struct Tuning {
  uint32_t threads;
  uint32_t io_threads;
  uint32_t archive_threads;
  uint32_t git_threads;  // Each holds the pipes of a git process.
  uint64_t chunk_size;
  uint32_t ring_entries;
  uint32_t io_depth;
  uint32_t pool_buffers;
  uint32_t max_in_flight_files;
  uint32_t file_queue;
  uint32_t max_open_directories;
};

}  // namespace uscan::scan
