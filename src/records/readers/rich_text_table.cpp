// Tables in RTF. A paragraph marked \intbl is in a cell, which \cell ends, and \row ends the row.
#include "reader.h"
#include "readers/cell_text.h"
#include "text.h"
#include "uscan/base/rich_text.h"

namespace uscan::records {
namespace {

class RichTextTableReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    const std::string_view text = view.text;
    if (!rich_text::kMarkupStarts.has(text.front())) {
      const std::string_view plain = text.substr(0, until(text, 0, rich_text::kMarkupStarts));
      const std::string_view stored = trim(plain);
      add_text(plain, view.offset_of(stored.empty() ? plain : stored), stored.size());
      return {plain.size()};
    }
    const rich_text::Markup markup = rich_text::read_markup(text);
    if (text.front() == '{' && (hidden_depth_ > 0 || text.starts_with("{\\*"))) {
      ++hidden_depth_;
    } else if (hidden_depth_ > 0) {
      if (text.front() == '}') --hidden_depth_;
    } else if (markup.word == "cell" || markup.word == "row" || markup.word == "intbl" || markup.text == "\n") {
      follow(markup.word, out);
    } else {
      add_text(markup.text, view.offset, trim(markup.text).empty() ? 0 : markup.size);
    }
    return {markup.size};
  }

  std::optional<size_t> undecided_since() const override { return text_.undecided_since(table_); }

  void stop_waiting(Fields& out) override {
    end_line();
    table_.flush(out);
  }

  void finish(Fields& out) override { stop_waiting(out); }

 private:
  void follow(std::string_view word, Fields& out) {
    if (word == "cell") {
      end_line();
      is_cell_read_ = false;
      ++column_;
    } else if (word == "row") {
      table_.end_row(out);
      column_ = 0;
    } else if (word == "intbl" || word == "pard") {
      is_in_table_ = word == "intbl";
    } else if (is_in_table_) {
      if (!word.starts_with("fld")) end_line();
    } else if (word == "par" && column_ == 0) {
      table_ = Table(detect::RecordKind::document_row);
      is_cell_read_ = false;
    }
  }

  // `stored_size` is 0 for white space.
  void add_text(std::string_view text, size_t offset, size_t stored_size) {
    if (!is_in_table_ || is_cell_read_ || hidden_depth_ > 0 || (text_.empty() && stored_size == 0)) return;
    is_cell_read_ = !text_.add(text, {offset, text.size(), stored_size});
  }

  // Only a cell's first line counts: what follows a value is a remark.
  void end_line() {
    if (text_.empty()) return;
    text_.move_to(table_, column_);
    is_cell_read_ = true;
  }

  Table table_{detect::RecordKind::document_row};
  size_t hidden_depth_ = 0;  // Inside {\* }, which holds bookmarks and the targets of links.
  size_t column_ = 0;
  bool is_in_table_ = false;
  bool is_cell_read_ = false;
  CellText text_;
};

}  // namespace

std::unique_ptr<Reader> make_rich_text_table_reader() { return std::make_unique<RichTextTableReader>(); }

}  // namespace uscan::records
