#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "uscan/base/file_id.h"
#include "uscan/fs/io_options.h"
#include "uscan/fs/path_filter.h"
#include "uscan/rules/rule.h"
#include "uscan/unpack/unpack.h"

namespace uscan::scan {

enum class GitMode : uint8_t { off, history, range, staged, push };

// The I/O and thread flags as given. Those left out adapt to the rest.
struct TuningFlags {
  std::optional<uint32_t> threads;
  std::optional<uint32_t> io_threads;
  std::optional<uint32_t> archive_threads;
  std::optional<uint64_t> chunk_size;
  std::optional<uint32_t> ring_entries;
  std::optional<uint32_t> io_depth;
  std::optional<uint32_t> pool_buffers;
  std::optional<uint32_t> max_in_flight_files;
  std::optional<uint32_t> file_queue;
};

struct RemoteOptions {
  bool forks = false;
  bool all_tags = false;
  bool all_versions = false;
  bool anonymous = false;
  bool only_list = false;
  bool trust_config = false;
  std::vector<std::string> trusted_files;  // The files of a remote repository's root that apply to its scan.
};

struct ScanOptions {
  std::vector<std::string> paths;      // "-" is standard input. None scans nothing.
  std::optional<std::string> project;  // Stands in for the first PATH where the project's files are sought.
  std::string stdin_name = "-";
  GitMode git = GitMode::off;
  std::string git_range;
  RemoteOptions remote;

  fs::PathFilter filter;
  bool gitignore = false;
  bool follow_symlinks = false;
  bool one_file_system = false;
  std::optional<uint64_t> max_file_size;
  std::vector<FileId> own_outputs;  // Skipped when met.
  unpack::Limits limits;
  std::optional<std::string> cache_directory;

  rules::Confidence min_confidence = rules::Confidence::medium;
  rules::Severity min_severity = rules::Severity::low;
  bool inline_markers = true;

  fs::IoChoice backend = fs::IoChoice::automatic;
  fs::IoChoice open_stat = fs::IoChoice::automatic;
  fs::Resolve resolve = fs::Resolve::unrestricted;
  TuningFlags tuning;
  bool registered_buffers = false;
  bool sqpoll = false;
  bool pin_threads = false;
  std::optional<double> io_timeout_seconds;
  std::optional<double> progress_seconds;
  bool collect_stats = false;

  bool is_too_large(uint64_t size) const { return max_file_size && size > *max_file_size; }
};

}  // namespace uscan::scan
