#include "extractors/pdf/columns.h"

#include <algorithm>

#include "uscan/base/ascii.h"

namespace uscan::unpack::pdf {
namespace {

constexpr size_t kLongestRow = size_t{16} << 10;
constexpr size_t kMostCells = 256;
constexpr double kWidestPage = 14'400;
// A page's footer and the next one's header take fewer, and so does a cell that wraps.
constexpr size_t kMostPlainLinesInTable = 8;

}  // namespace

void Columns::add(Gap gap, std::string_view text, Extent extent, std::string& out) {
  if (!cells_.empty()) {
    const Extent last = cells_.back().extent;
    const bool goes_back = gap == Gap::line ? extent.left < last.right : gap == Gap::cell && extent.left < last.left;
    if (goes_back || row_.size() > kLongestRow || cells_.size() == kMostCells) end_row(out);
  }
  if (gap != Gap::none) row_ += gap == Gap::line ? '\n' : ' ';
  if (cells_.empty() || gap >= Gap::cell) cells_.push_back({.extent = extent, .begin = row_.size()});
  row_ += text;
  cells_.back().end = row_.size();
  cells_.back().extent.right = extent.right;
}

void Columns::end_row(std::string& out) {
  records::Fields fields = read_row();
  std::ranges::sort(fields, {}, &detect::Field::begin);
  size_t done = 0;
  for (const detect::Field& field : fields) {
    // A label with its sign needs no help.
    if (field.begin < done || field.name.ends_with(':')) continue;
    out.append(row_, done, field.begin - done).append("\t").append(field.name).append(records::kPairSign);
    out.append(row_, field.begin, field.end - field.begin).append("\t");
    done = field.end;
  }
  out.append(row_, done);
  row_.clear();
  cells_.clear();
}

// That of the one title above it. Any other cell makes a column of its own, numbered by where it starts.
size_t Columns::column_of(Extent extent) const {
  const auto is_above = [&](const Cell& title) {
    return title.extent.left < extent.right && extent.left < title.extent.right;
  };
  if (std::ranges::count_if(header_, is_above) == 1) return std::ranges::find_if(header_, is_above)->column;
  const size_t own = extent.left > 0 ? static_cast<size_t>(std::min(extent.left, kWidestPage)) : 0;
  return std::ranges::count(header_, own, &Cell::column) == 0 ? own : own + 1;
}

records::Fields Columns::read_row() {
  const auto text_of = [&](const Cell& cell) {
    return trim(std::string_view(row_).substr(cell.begin, cell.end - cell.begin));
  };
  std::erase_if(cells_, [&](const Cell& cell) { return text_of(cell).empty(); });
  if (cells_.size() < 2) {
    if (!cells_.empty() && ++plain_lines_ > kMostPlainLinesInTable) {
      table_ = records::Table(detect::RecordKind::document_row);
      header_.clear();
    }
    return {};
  }
  plain_lines_ = 0;
  for (Cell& cell : cells_) {
    cell.column = column_of(cell.extent);
    const std::string_view text = text_of(cell);
    const auto begin = static_cast<size_t>(text.data() - row_.data());
    table_.add({cell.column, records::kind_of_cell(text), text, begin, begin + text.size()});
  }
  records::Fields fields;
  const size_t headers_before = table_.headers_seen();
  table_.end_row(fields);
  if (table_.headers_seen() != headers_before) header_ = cells_;
  return fields;
}

}  // namespace uscan::unpack::pdf
