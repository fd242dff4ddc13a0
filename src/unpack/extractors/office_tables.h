#pragma once

#include <map>
#include <string>
#include <vector>

#include "extractors/office_strings.h"
#include "uscan/records/table.h"

namespace uscan::unpack {

// Enough of a cell's text to tell its kind: the start of its first line.
class CellText {
 public:
  void append(std::string_view text);
  void close() { is_closed_ = true; }
  std::string_view get() const;

 private:
  std::string text_;
  bool is_closed_ = false;
};

// Follows the tables of a document or a sheet, and writes each credential's title before its cell in the extracted
// text. Offsets count in that text as it is without the titles.
class OfficeTables {
 public:
  // `strings` may be null.
  explicit OfficeTables(SharedStrings* strings) : strings_(strings) {}

  void on_start(std::string_view element);
  void on_attribute(std::string_view name, std::string_view value);
  void on_text(std::string_view text, size_t offset);
  void on_end(std::string_view element);

  // Moves the front of `text`, which starts at `offset`, to `out`: all that no open row may yet give a title to.
  // Returns how much that was.
  size_t release(std::string_view text, size_t offset, bool is_last, std::string& out);

 private:
  struct Grid {
    records::Table table{detect::RecordKind::document_row};
    size_t next_column = 0;
  };
  struct OpenCell {
    size_t repeats = 1;
    size_t span = 1;
    bool is_shared = false;
    CellText text;
    std::optional<size_t> begin;
    size_t end = 0;
  };

  void end_cell();
  void name_cells(const records::Fields& fields);
  void stop_waiting();

  SharedStrings* strings_;
  std::vector<Grid> grids_;  // The innermost last.
  size_t ignored_grids_ = 0;
  std::optional<OpenCell> cell_;
  std::string element_;
  bool is_in_remark_ = false;
  std::optional<size_t> next_string_;  // In the shared strings: the number of the one that starts.
  size_t strings_passed_ = 0;
  std::vector<std::pair<size_t, size_t>> shared_cells_;  // Of the open row: offsets, and the numbers of their strings.
  std::map<size_t, std::string> titles_;                 // By the offset at which each goes.
};

}  // namespace uscan::unpack
