#include "readers/cell_text.h"

#include "uscan/base/ascii.h"

namespace uscan::records {
namespace {

constexpr size_t kLongestCell = 4096;

}  // namespace

bool CellText::add(std::string_view text, Place place) {
  if (text_.empty()) begin_ = place.offset;
  if (place.offset + place.size - begin_ > kLongestCell) {
    text_.clear();
    return false;
  }
  text_ += text;
  if (place.filled_size > 0) end_ = place.offset + place.filled_size;
  return true;
}

void CellText::move_to(Table& table, size_t column) {
  const std::string_view text = trim(text_);
  if (!text.empty()) table.add({column, kind_of_cell(text), text, begin_, end_});
  text_.clear();
}

std::optional<size_t> CellText::undecided_since(const Table& table) const {
  const std::optional<size_t> since = table.undecided_since();
  return since || text_.empty() ? since : begin_;
}

}  // namespace uscan::records
