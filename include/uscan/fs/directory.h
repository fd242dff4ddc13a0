#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace uscan::fs {

enum class EntryType : uint8_t { file, directory, link, special };

struct Entry {
  std::string_view name;  // Followed by a NUL. Valid until the next call of next().
  EntryType type;
};

EntryType type_of_mode(unsigned mode);

// Lists an open directory, but for "." and "..", with no stat where the filesystem stores types.
class DirectoryReader {
 public:
  // `scratch` must be aligned as `new` aligns.
  DirectoryReader(int fd, std::span<char> scratch) : fd_(fd), scratch_(scratch) {}

  // Nothing at the end, or after an error.
  std::optional<Entry> next();

  int error() const { return error_; }  // An errno, or 0.

 private:
  int fd_;
  std::span<char> scratch_;
  std::span<char> unread_;
  int error_ = 0;
};

// Whether the kernel makes up the files here, as in /proc. Reading them can block or change the system.
bool is_pseudo_filesystem(int fd);

// Whether a file here may be longer or shorter than its size, as in /proc. FUSE passes on whatever its server says, and
// under `direct_io` it also ends a ring's read at that size, or at the first short answer.
bool may_misreport_sizes(int fd);

}  // namespace uscan::fs
