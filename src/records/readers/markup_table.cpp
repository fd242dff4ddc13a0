// Tables in HTML, and in the XML of DocBook, flat OpenDocument, Word and Excel 2003. End tags may be missing, as in
// HTML.
#include <algorithm>
#include <charconv>
#include <map>
#include <utility>
#include <vector>

#include "reader.h"
#include "readers/cell_text.h"
#include "text.h"
#include "uscan/base/entities.h"

namespace uscan::records {
namespace {

constexpr size_t kDeepest = 16;
constexpr size_t kMostSpannedCells = 1024;
constexpr std::string_view kWordMarks[] = {"progid=\"Word.Document\"", "<w:document"};
constexpr ByteSet kNameChars = ByteSet::alnum_and("-:_");

// The number that an attribute has; 0 if none.
size_t number_of(std::string_view tag, std::string_view attribute) {
  static constexpr ByteSet kBetween("=\"' ");
  const size_t at = find_ignoring_case(tag, attribute);
  if (at == std::string_view::npos) return 0;
  const std::string_view digits = rest_of(tag, skip(tag, at + attribute.size(), kBetween));
  uint16_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

// One table, less those inside it.
class Grid {
 public:
  void start_cell(std::string_view tag) {
    end_cell();
    column_ = std::max(next_column_, std::max<size_t>(number_of(tag, ":index"), 1) - 1);
    for (auto span = spans_.find(column_); span != spans_.end(); span = spans_.find(column_)) {
      column_ += span->second.columns;
    }
    const size_t columns = std::max(
        {size_t{1}, number_of(tag, "colspan"), number_of(tag, "columns-repeated"), number_of(tag, "across") + 1});
    next_column_ = column_ + columns;
    const size_t rows = number_of(tag, "rowspan");
    if (rows > 1 && spans_.size() < kMostSpannedCells) spans_[column_] = {columns, rows};
    is_in_cell_ = true;
    is_in_row_ = true;
  }

  void widen_cell(size_t columns) { next_column_ = std::max(next_column_, column_ + columns); }

  // Only a cell's first line counts: what follows a value is a remark.
  void end_line() {
    if (!text_.empty()) end_cell();
  }

  void add_text(std::string_view stored, size_t offset) {
    if (!is_in_cell_) return;
    if (text_.empty()) {
      const size_t padding = skip_padding(stored);
      stored.remove_prefix(padding);
      offset += padding;
    }
    if (stored.empty()) return;
    piece_.clear();
    append_without_entities(stored, piece_);
    is_in_cell_ = text_.add(piece_, {offset, stored.size(), without_padding(stored).size()});
  }

  void end_cell() {
    text_.move_to(table_, column_);
    is_in_cell_ = false;
  }

  void end_row(Fields& out) {
    end_cell();
    if (!std::exchange(is_in_row_, false)) return;
    table_.end_row(out);
    next_column_ = 0;
    std::erase_if(spans_, [](const auto& span) { return span.second.rows <= 1; });
    for (auto& [column, span] : spans_) --span.rows;
  }

  std::optional<size_t> undecided_since() const { return text_.undecided_since(table_); }

  void stop_waiting(Fields& out) {
    end_line();
    table_.flush(out);
  }

 private:
  struct Span {
    size_t columns;
    size_t rows;  // That are left, with the present one.
  };

  static constexpr std::string_view kHardBlank = "&nbsp;";

  static size_t skip_padding(std::string_view text) {
    size_t at = skip(text, 0, kSpaces);
    while (text.substr(at).starts_with(kHardBlank)) at = skip(text, at + kHardBlank.size(), kSpaces);
    return at;
  }

  static std::string_view without_padding(std::string_view text) {
    text = without_last(text, kSpaces);
    while (text.ends_with(kHardBlank)) text = without_last(text.substr(0, text.size() - kHardBlank.size()), kSpaces);
    return text;
  }

  Table table_{detect::RecordKind::table_row};
  std::map<size_t, Span> spans_;  // Cells that reach into rows below, by column.
  size_t column_ = 0;
  size_t next_column_ = 0;
  bool is_in_row_ = false;
  bool is_in_cell_ = false;
  CellText text_;
  std::string piece_;  // Kept for its memory.
};

class MarkupTableReader final : public Reader {
 public:
  explicit MarkupTableReader(bool stays_awake) : stays_awake_(stays_awake) {}

  Step step(const View& view, Fields& out) override {
    const std::string_view text = view.text;
    const char second = char_at(text, 1);
    if (text.front() != '<' || !(is_alpha(second) || second == '/' || second == '!')) {
      const size_t size = std::min(text.find('<', 1), text.size());
      if (!grids_.empty()) grids_.back().add_text(text.substr(0, size), view.offset);
      return {size, stays_awake_ || !grids_.empty()};
    }
    const std::string_view tag = text.substr(0, std::min(text.find('>'), text.size() - 1) + 1);
    const bool is_end = second == '/';
    std::string_view name = tag.substr(is_end ? 2 : 1);
    name = name.substr(0, skip(name, 0, kNameChars));
    take_tag(name.substr(name.find(':') + 1), tag, is_end, out);
    return {tag.size(), stays_awake_ || !grids_.empty()};
  }

  std::optional<size_t> undecided_since() const override {
    for (const Grid& grid : grids_) {
      if (const std::optional<size_t> since = grid.undecided_since()) return since;
    }
    return std::nullopt;
  }

  void stop_waiting(Fields& out) override {
    for (Grid& grid : grids_) grid.stop_waiting(out);
  }

  void finish(Fields& out) override {
    for (Grid& grid : grids_) grid.end_row(out);
  }

 private:
  void take_tag(std::string_view name, std::string_view tag, bool is_end, Fields& out) {
    if (is_any(name, {"table", "tbl"})) {
      // Tables that are never closed make room for the next.
      if (!grids_.empty() && (is_end || grids_.size() == kDeepest)) {
        grids_.back().end_row(out);
        grids_.pop_back();
      }
      if (!is_end && !tag.ends_with("/>")) grids_.emplace_back();
      return;
    }
    if (grids_.empty() && !is_end && is_any(name, {"tr"})) grids_.emplace_back();
    if (grids_.empty()) return;
    Grid& grid = grids_.back();
    if (is_any(name, {"td", "th", "tc", "cell", "entry", "table-cell", "covered-table-cell"})) {
      if (!is_end) grid.start_cell(tag);
      if (is_end || tag.ends_with("/>")) grid.end_cell();
    } else if (name == "gridSpan") {
      grid.widen_cell(number_of(tag, ":val"));
    } else if (is_any(name, {"tr", "row", "table-row"})) {
      grid.end_row(out);
    } else if (is_any(name, {"br", "p", "div", "li", "button", "script"})) {
      grid.end_line();
    }
  }

  bool stays_awake_;
  std::vector<Grid> grids_;  // The innermost last.
};

}  // namespace

Start start_of_markup_table(const Surroundings& cue) {
  if (!begins_with(cue.after, "table")) return std::nullopt;
  for (const std::string_view opening : {"<", "<ss:"}) {
    if (cue.before.ends_with(opening)) return opening.size();
  }
  return std::nullopt;
}

// As sqlite3 writes them.
bool is_rows_without_table(std::string_view head) { return begins_with(head, "<tr>"); }

std::unique_ptr<Reader> make_markup_table_reader() { return std::make_unique<MarkupTableReader>(false); }

bool is_word_xml(std::string_view head) {
  head = head.substr(0, 256);
  return head.starts_with("<?xml") && std::ranges::any_of(kWordMarks, [&](std::string_view mark) {
           return head.find(mark) != std::string_view::npos;
         });
}

// Its tables start with no cue.
std::unique_ptr<Reader> make_word_xml_reader() { return std::make_unique<MarkupTableReader>(true); }

}  // namespace uscan::records
