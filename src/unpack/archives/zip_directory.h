#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "budget.h"
#include "uscan/base/byte_source.h"

namespace uscan::unpack {

inline constexpr std::string_view kZipEndMagic = "PK\5\6";
inline constexpr size_t kZipEndSize = 22;

// A member, as its local header or its record in the directory describes it.
struct ZipEntry {
  std::string name;
  uint64_t flags = 0;
  uint64_t method = 0;
  uint64_t crc = 0;
  uint64_t stored_size = 0;
  uint64_t size = 0;
  uint64_t header_offset = 0;  // Only in the directory.
  size_t record_size = 0;
  bool is_zip64 = false;
  std::string comment;  // Only in the directory.

  bool is_encrypted() const { return (flags & 1) != 0; }
  // Whether checksum and sizes follow the data, and are missing from the local header.
  bool has_descriptor() const { return (flags & 8) != 0; }
};

// Whether `whole` ends with the directory of the zip that it starts with.
bool is_one_whole_zip(ByteSource& whole);

std::optional<ZipEntry> read_local_header(ByteSource& whole, uint64_t offset);

// The central directory. Only positions are kept, in the order of the data, so that a large one takes little memory.
class ZipDirectory {
 public:
  struct Listing {
    uint64_t header_offset;
    uint64_t record_offset;
  };

  ZipDirectory(ByteSource& whole, Budget& budget);

  const std::deque<Listing>& listings() const { return listings_; }
  std::optional<ZipEntry> entry(const Listing& listing) const;

  bool is_whole() const { return is_whole_; }
  bool is_split() const { return is_split_; }
  bool is_office_document() const {
    return (has_content_types_ && has_office_part_) || (has_mimetype_ && has_content_);
  }

  // Where the members end and the comment begins. Both are the end of the file if the directory is not whole.
  uint64_t begin() const { return begin_; }
  uint64_t end() const { return end_; }

 private:
  bool read_records(uint64_t begin, uint64_t end, uint64_t shift, Budget& budget);
  void note_name(std::string_view name);

  ByteSource& whole_;
  std::deque<Listing> listings_;
  uint64_t begin_;
  uint64_t end_;
  bool is_whole_ = false;
  bool is_split_ = false;
  bool has_content_types_ = false;
  bool has_office_part_ = false;
  bool has_mimetype_ = false;
  bool has_content_ = false;
};

}  // namespace uscan::unpack
