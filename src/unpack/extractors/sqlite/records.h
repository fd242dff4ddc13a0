#pragma once

#include <optional>
#include <string>
#include <vector>

#include "uscan/base/byte_source.h"

namespace uscan::unpack {

// Takes one of SQLite's numbers of 1 to 9 bytes off the front.
uint64_t take_varint(std::string_view& bytes);

// Walks the b-trees of a database file (sqlite.org/fileformat.html). As a source it gives the current record.
// No page is read twice, so pages that point at each other cannot make it slow.
class SqliteRecords final : public ByteSource {
 public:
  explicit SqliteRecords(ByteSource& whole);

  void start_tree(uint64_t root);
  // Starts on the next page of rows that no tree has reached: one that was freed, or cut off by damage.
  bool start_lost_page();
  // Moves to the next record of the tree, if there is one.
  bool next();

  ReadResult read(std::span<char> into) override;

  // Records of a table without row ids have none.
  std::optional<uint64_t> row_id() const { return row_id_; }
  bool is_damaged() const { return is_damaged_; }

 private:
  // Empty if the page is missing or was read before.
  std::string take_page(uint64_t number);
  bool enter_page(uint64_t number);
  void add_child(uint64_t number);
  bool enter_cell(std::string_view cell);
  uint64_t local_size(uint64_t record_size) const;
  // Freed pages hold stale and half overwritten data, which is no damage.
  void note_damage() { is_damaged_ |= next_lost_page_ == 0; }

  ByteSource& whole_;
  uint64_t page_size_ = 0;
  uint64_t usable_size_ = 0;
  std::vector<bool> was_read_;
  std::vector<uint32_t> pending_pages_;
  uint64_t next_lost_page_ = 0;
  bool is_damaged_ = false;

  std::string page_;
  uint8_t page_type_ = 0;
  std::string_view cell_offsets_;
  uint64_t unclaimed_size_ = 0;  // Cells that claim more than the page has must overlap.

  std::optional<uint64_t> row_id_;
  std::string overflow_page_;
  std::string_view piece_;
  uint64_t next_overflow_page_ = 0;
  uint64_t overflow_size_ = 0;
};

}  // namespace uscan::unpack
