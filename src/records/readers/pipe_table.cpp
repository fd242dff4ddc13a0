// Tables drawn with bars and dashes: Markdown's, and what psql, mysql and sqlite3 print.
#include <utility>
#include <vector>

#include "reader.h"
#include "text.h"

namespace uscan::records {
namespace {

bool is_rule(std::string_view line) {
  static constexpr ByteSet kRuleChars("|+-=:> \t\r\n");
  return skip(line, 0, kRuleChars) == line.size() && line.find_first_of("-=") != std::string_view::npos;
}

// A value is often set as code, in bold or in quotes.
std::string_view without_emphasis(std::string_view cell) {
  for (const std::string_view mark : {"**", "__", "``", "`", "\"", "'"}) {
    if (cell.size() > 2 * mark.size() && cell.starts_with(mark) && cell.ends_with(mark)) {
      cell = trim(cell.substr(mark.size(), cell.size() - 2 * mark.size()));
    }
  }
  return cell;
}

// A quick test that spares most rows of a manual the question whether their first cell is a label.
bool ends_with_value(std::string_view line) {
  static constexpr ByteSet kBorder("| \t\r\n");
  line = without_last(line, kBorder);
  const std::string_view last = trim(line.substr(line.rfind('|') + 1));
  return last.find(' ') == std::string_view::npos && std::ranges::any_of(last, [](char c) { return !is_lower(c); });
}

class PipeTableReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    const std::string_view line = first_line(view.text);
    const bool is_whole = kLineEnds.has(line.back()) || view.is_last;
    if (std::exchange(is_in_long_line_, !is_whole) || is_rule(line)) return {line.size()};
    if (line.find('|') == std::string_view::npos) {
      *this = {};
      return {0, false};
    }
    if (is_worth_reading_ && (header_bars_.empty() || table_.has_header() || ends_with_value(line)))
      read_row(view, line, is_whole, out);
    return {line.size()};
  }

 private:
  void read_row(const View& view, std::string_view line, bool is_whole, Fields& out) {
    const bool is_first = header_bars_.empty();
    find_bars(line);
    if (is_first) header_bars_ = bars_;
    if (is_whole) bars_.push_back(line.size());
    size_t filled = 0;
    for (size_t column = 0; column < bars_.size(); ++column) {
      const size_t begin = column == 0 ? 0 : bars_[column - 1] + 1;
      const std::string_view stored = without_emphasis(trim(line.substr(begin, bars_[column] - begin)));
      if (stored.empty()) continue;
      ++filled;
      const std::string_view text = without_escapes(stored);
      table_.add({column, kind_of_cell(text), text, view.offset_of(stored), view.offset_of(stored) + stored.size()});
    }
    table_.end_row(out);
    // Only two columns can be labels and values.
    if (is_first) is_worth_reading_ = table_.has_header() || filled <= 2;
  }

  // A database's client does not escape a bar in a value, but it keeps the real ones below those of the header.
  void find_bars(std::string_view line) {
    const auto is_bar = [&](size_t at) { return char_at(line, at) == '|' && (at == 0 || line[at - 1] != '\\'); };
    bars_ = header_bars_;
    if (!bars_.empty() && std::ranges::all_of(bars_, is_bar)) return;
    bars_.clear();
    for (size_t at = line.find('|'); at != std::string_view::npos; at = line.find('|', at + 1)) {
      if (is_bar(at)) bars_.push_back(at);
    }
  }

  std::string_view without_escapes(std::string_view cell) {
    if (cell.find("\\|") == std::string_view::npos) return cell;
    scratch_.clear();
    for (size_t at = 0; at < cell.size(); ++at) {
      if (!cell.substr(at).starts_with("\\|")) scratch_ += cell[at];
    }
    return scratch_;
  }

  Table table_{detect::RecordKind::document_row};
  std::vector<size_t> header_bars_;
  std::vector<size_t> bars_;
  std::string scratch_;
  bool is_worth_reading_ = true;
  bool is_in_long_line_ = false;
};

}  // namespace

// The cue is the first bar or cross of a rule, which is below the header or the top of a box.
Start start_of_pipe_table(const Surroundings& cue) {
  static constexpr ByteSet kLead("-:> \t");
  std::string_view above = without_last(cue.before, kLead);
  if ((!above.empty() && !above.ends_with('\n')) || !is_rule(first_line(cue.after))) return std::nullopt;
  const size_t lead_size = cue.before.size() - above.size();
  if (above.empty()) return lead_size;
  above.remove_suffix(1);
  const std::string_view header = last_line(above);
  return header.find('|') == std::string_view::npos ? lead_size : lead_size + header.size() + 1;
}

std::unique_ptr<Reader> make_pipe_table_reader() { return std::make_unique<PipeTableReader>(); }

}  // namespace uscan::records
