#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "uscan/records/table.h"

namespace uscan::records {

// The text of one cell, which markup cuts into pieces.
class CellText {
 public:
  // Where a piece is stored.
  struct Place {
    size_t offset = 0;
    size_t size = 0;
    size_t filled_size = 0;  // Without padding. 0 if it has nothing else.
  };

  bool empty() const { return text_.empty(); }

  // False, with all pieces dropped, if the cell grows too long for a value.
  [[nodiscard]] bool add(std::string_view text, Place place);

  void move_to(Table& table, size_t column);

  // Where the first cell begins that waits: one in `table`, or else this one.
  std::optional<size_t> undecided_since(const Table& table) const;

 private:
  std::string text_;
  size_t begin_ = 0;
  size_t end_ = 0;
};

}  // namespace uscan::records
