#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "uscan/records/table.h"

namespace uscan::unpack::pdf {

// Passes the text of pages on, with each cell of a table named by the title that it stands under. A PDF does not say
// what is a table, so any text between wide gaps is a cell, and a row goes on for as long as cells move to the right.
class Columns {
 public:
  // What lies between a piece of text and the one before.
  enum class Gap : uint8_t { none, word, cell, line };

  // Along the baseline, in points.
  struct Extent {
    double left = 0;
    double right = 0;
  };

  void add(Gap gap, std::string_view text, Extent extent, std::string& out);

  // Writes what is held back. The table may go on over the page.
  void end_row(std::string& out);

 private:
  struct Cell {
    Extent extent;
    size_t begin = 0;  // In row_.
    size_t end = 0;
    size_t column = 0;
  };

  size_t column_of(Extent extent) const;
  records::Fields read_row();

  records::Table table_{detect::RecordKind::document_row};
  std::vector<Cell> header_;
  size_t plain_lines_ = 0;  // In a row, up to here.
  std::string row_;
  std::vector<Cell> cells_;
};

}  // namespace uscan::unpack::pdf
