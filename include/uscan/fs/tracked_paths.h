#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/result.h"

namespace uscan::fs {

// The paths in a checkout's index, as gitformat-index(5) describes it. It needs no git. Only hashes are kept, and a
// split index counts with all of its shared part, so it may take a path for tracked that is not, but never the reverse.
class TrackedPaths {
 public:
  // `checkout` is the directory that holds .git. One without an index tracks nothing.
  static Result<TrackedPaths> of_checkout(const std::string& checkout);

  // Adds the paths of an index file. Gives the name of the shared index that it builds on, or "".
  Result<std::string> add_index(std::string_view bytes);

  // Whether `path` is tracked, or is a directory with something tracked below it.
  bool holds(std::string_view path) const;

 private:
  std::optional<std::string> add_index(std::string_view bytes, size_t id_size);
  void add_path(std::string_view path, std::string_view previous);

  std::vector<uint64_t> hashes_;  // Sorted.
};

}  // namespace uscan::fs
