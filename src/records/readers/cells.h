#pragma once

#include <string>

#include "quoting.h"
#include "reader.h"
#include "uscan/base/ascii.h"

namespace uscan::records {

struct Dialect {
  char separator = ',';  // A blank stands for any run of them.
  char quote = '"';      // 0 if cells have none, and backslashes escape instead.
};

// Cuts delimited text into cells.
class CellCutter {
 public:
  struct Piece {
    size_t used = 0;
    size_t column = 0;
    std::string_view stored;  // Without quotes and padding. Empty for a cell that is longer than a view.
    std::string_view text;    // Valid until the next call.
    bool ends_row = false;
  };

  explicit CellCutter(Dialect dialect);

  // One cell, or a part of a long one.
  Piece next(const View& view);

  bool is_at_row_start() const { return column_ == 0 && state_ == State::between_cells; }

 private:
  enum class State : uint8_t { between_cells, in_long_quoted_cell, in_long_cell };

  std::optional<Piece> read_quoted(const View& view, size_t quote, Escapes escapes);
  Piece read_bare(const View& view, size_t begin);
  Piece end_cell(std::string_view text, size_t end, Piece piece);
  size_t skip_padding(std::string_view text, size_t at) const;

  Dialect dialect_;
  ByteSet cell_ends_;
  State state_ = State::between_cells;
  size_t column_ = 0;
  std::string scratch_;
};

}  // namespace uscan::records
