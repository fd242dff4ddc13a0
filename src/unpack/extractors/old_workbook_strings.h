#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace uscan::unpack {

// The shared strings of an .xls file (MS-XLS 2.4.265): one record, and those that continue it.
class StringTable {
 public:
  static constexpr size_t kRecordHeaderSize = 4;

  // `records` include their headers, and take less than 4 GiB. Reading stops at the first string that is damaged.
  explicit StringTable(std::string records = {});

  size_t size() const { return starts_.size(); }

  // In UTF-8.
  std::string text_of(size_t index, size_t most_letters = SIZE_MAX) const;

  // Whether it goes on in another record.
  bool is_cut(size_t index) const;

  // Overwrites its letters with NULs.
  void blank(size_t index);

  std::string release_records() { return std::move(records_); }

 private:
  struct Place {
    uint32_t at;
    uint32_t record_end;
  };
  class Cursor;

  std::string records_;
  std::vector<Place> starts_;
};

}  // namespace uscan::unpack
