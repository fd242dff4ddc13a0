#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "uscan/unpack/unpack.h"

namespace uscan::unpack {

// Receives the entries of a file tree. It may leave any bytes unread.
class TreeVisitor {
 public:
  virtual ~TreeVisitor() = default;

  // `path` is clean and relative. The bytes leave out the holes of a sparse file.
  virtual void file(const std::string& path, uint64_t size, ByteSource& bytes) = 0;
  virtual void skipped(const std::string& path, SkipReason reason) = 0;

  // What is no part of a tar: all of a stream that is something else, or what follows the tar's end or its damage.
  virtual void remainder(ByteSource& bytes) = 0;
};

// Reads a tar that stands for a file system, as an image's layer does: plain, or under gzip or zstd. Unlike unpack(),
// it opens nothing inside, and is no level of nesting. Of the limits, only that on expansion applies.
std::optional<Failure> read_file_tree(ByteSource& source, const Limits& limits, const StopFlag& stop,
                                      TreeVisitor& visitor);

}  // namespace uscan::unpack
