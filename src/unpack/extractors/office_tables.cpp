#include "extractors/office_tables.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "uscan/base/ascii.h"

namespace uscan::unpack {
namespace {

constexpr size_t kDeepest = 16;
constexpr size_t kLongestCellText = 256;
constexpr size_t kLongestWait = kMiB;
// A repeated cell that is not empty has the same text in columns side by side.
constexpr size_t kMostRepeats = 64;

// In the order of Word and PowerPoint, Excel, and OpenDocument.
bool is_table(std::string_view element) { return element == "tbl" || element == "sheetData" || element == "table"; }
bool is_row(std::string_view element) { return element == "tr" || element == "row" || element == "table-row"; }
bool is_cell(std::string_view element) {
  return element == "tc" || element == "c" || element == "table-cell" || element == "covered-table-cell";
}

bool is_remark(std::string_view element) {
  return element == "annotation" || element == "f" || element == "del" || element == "instrText";
}

size_t number_in(std::string_view text) {
  uint32_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// "C7" is in column 2.
size_t column_of(std::string_view reference) {
  constexpr size_t kMostLetters = 3;
  size_t column = 0;
  for (const char c : reference.substr(0, kMostLetters)) {
    if (is_upper(c)) column = column * 26 + (c - 'A' + 1);
  }
  return std::max<size_t>(column, 1) - 1;
}

}  // namespace

void CellText::append(std::string_view text) {
  if (is_closed_) return;
  const size_t end = std::min(text.find_first_of("\t\r\n"), kLongestCellText - text_.size());
  text_ += text.substr(0, end);
  is_closed_ = end < text.size();
}

std::string_view CellText::get() const { return trim(text_); }

void OfficeTables::on_start(std::string_view element) {
  if (element == "si") next_string_ = strings_passed_++;
  if (is_table(element)) {
    end_cell();
    if (grids_.size() < kDeepest) {
      grids_.emplace_back();
    } else {
      ++ignored_grids_;
    }
  }
  if (grids_.empty()) return;
  element_ = element;
  if (is_cell(element)) cell_ = OpenCell();
  if (is_remark(element)) is_in_remark_ = true;
}

void OfficeTables::on_attribute(std::string_view name, std::string_view value) {
  if (grids_.empty()) return;
  if (element_ == "gridBefore" && name == "val") grids_.back().next_column = number_in(value);
  if (!cell_) return;
  if (element_ == "c" && name == "r") grids_.back().next_column = column_of(value);
  if (element_ == "c" && name == "t") cell_->is_shared = value == "s";
  if (element_ == "gridSpan" && name == "val") cell_->span = std::max<size_t>(number_in(value), 1);
  if (name == "number-columns-repeated") cell_->span = cell_->repeats = std::max<size_t>(number_in(value), 1);
}

void OfficeTables::on_text(std::string_view text, size_t offset) {
  if (const std::optional<size_t> index = std::exchange(next_string_, std::nullopt); index && strings_ != nullptr) {
    if (const std::string_view name = strings_->name_of(*index); !name.empty()) titles_.emplace(offset, name);
  }
  if (!cell_ || is_in_remark_) return;
  // Only the first line counts, and the extractor has put something between the lines.
  if (cell_->begin && offset != cell_->end) {
    if (!cell_->text.get().empty()) return cell_->text.close();
    cell_->begin.reset();
    cell_->text = {};
  }
  if (!cell_->begin) cell_->begin = offset;
  cell_->end = offset + text.size();
  cell_->text.append(text);
}

void OfficeTables::on_end(std::string_view element) {
  if (grids_.empty()) return;
  if (is_remark(element)) is_in_remark_ = false;
  if (is_cell(element)) end_cell();
  if (is_row(element)) {
    records::Fields fields;
    grids_.back().table.end_row(fields);
    grids_.back().next_column = 0;
    name_cells(fields);
  }
  if (!is_table(element)) return;
  if (ignored_grids_ > 0) {
    --ignored_grids_;
  } else {
    cell_.reset();
    grids_.pop_back();
  }
}

void OfficeTables::end_cell() {
  const std::optional<OpenCell> open = std::exchange(cell_, std::nullopt);
  if (!open) return;
  Grid& grid = grids_.back();
  const size_t column = grid.next_column;
  grid.next_column += open->span;
  const std::string_view text = open->text.get();
  if (text.empty() || !open->begin) return;
  std::optional<records::Cell> cell;
  if (!open->is_shared) {
    cell = {.kind = records::kind_of_cell(text), .text = text};
  } else if (strings_ != nullptr) {
    cell = strings_->cell_of(number_in(text));
    shared_cells_.emplace_back(*open->begin, number_in(text));
  }
  if (!cell) return;
  cell->begin = cell->end = *open->begin;
  for (cell->column = column; cell->column < column + std::min(open->repeats, kMostRepeats); ++cell->column) {
    grid.table.add(*cell);
  }
}

void OfficeTables::name_cells(const records::Fields& fields) {
  for (const detect::Field& field : fields) {
    const auto shared = std::ranges::lower_bound(shared_cells_, std::pair(field.begin, size_t{0}));
    if (shared != shared_cells_.end() && shared->first == field.begin) {
      strings_->set_name(shared->second, field.name);
    } else {
      titles_.emplace(field.begin, field.name);
    }
  }
  shared_cells_.clear();
}

void OfficeTables::stop_waiting() {
  end_cell();
  records::Fields fields;
  for (Grid& grid : grids_) grid.table.flush(fields);
  name_cells(fields);
}

size_t OfficeTables::release(std::string_view text, size_t offset, bool is_last, std::string& out) {
  if (is_last || text.size() > kLongestWait || shared_cells_.size() > kLongestWait) stop_waiting();
  size_t end = offset + text.size();
  if (cell_) end = cell_->begin.value_or(end);
  for (const Grid& grid : grids_) end = std::min(end, grid.table.undecided_since().value_or(end));
  size_t at = offset;
  for (auto title = titles_.begin(); title != titles_.end() && title->first < end; title = titles_.erase(title)) {
    out.append(text.substr(at - offset, title->first - at)).append(title->second).append(records::kPairSign);
    at = title->first;
  }
  out += text.substr(at - offset, end - at);
  return end - offset;
}

}  // namespace uscan::unpack
