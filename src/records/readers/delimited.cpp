// CSV and its kin, known by a header or a label near the start.
#include <bitset>
#include <utility>
#include <vector>

#include "readers/cells.h"
#include "text.h"
#include "uscan/base/fields.h"

namespace uscan::records {
namespace {

constexpr std::string_view kUsualSeparators = "\t,;|";
constexpr std::string_view kAllSeparators = "\t,;|:^~\x01\x1f";
constexpr ByteSet kSeparators(kAllSeparators);

// How many lines of text may stand above the header. Comments and empty rows do not count.
constexpr size_t kMostTitleLines = 10;
constexpr size_t kMostTitleLinesOfNamedTable = 40;
constexpr size_t kMostCellsOfRemark = 2;
constexpr size_t kRowsToProbe = 8;
// After so many rows in a row of another width, a text that is not named like a table has gone on to something else.
constexpr size_t kMostMisfits = 20;

class DelimitedReader final : public Reader {
 public:
  DelimitedReader(Dialect dialect, bool is_named_table) : cells_(dialect), is_named_table_(is_named_table) {}

  Step step(const View& view, Fields& out) override {
    const CellCutter::Piece piece = cells_.next(view);
    if (!piece.text.empty()) {
      const size_t begin = view.offset_of(piece.stored);
      table_.add({piece.column, kind_of_cell(piece.text), piece.text, begin, begin + piece.stored.size()});
      is_row_empty_ = false;
    }
    if (piece.ends_row) end_row(piece.column + 1, out);
    return {piece.used, is_named_table_ || misfits_in_a_row_ < kMostMisfits};
  }

  std::optional<size_t> undecided_since() const override { return table_.undecided_since(); }
  void stop_waiting(Fields& out) override { table_.flush(out); }
  void finish(Fields& out) override { table_.end_row(out); }

  const Table& table() const { return table_; }
  size_t fitting_rows() const { return fitting_rows_; }
  size_t rows() const { return rows_; }

 private:
  // Exports leave out empty cells at the end of a row, and people put one separator too many there.
  void end_row(size_t width, Fields& out) {
    const size_t fields_before = out.size();
    const size_t headers_before = table_.headers_seen();
    table_.end_row(out);
    if (std::exchange(is_row_empty_, true)) return;
    if (table_.headers_seen() != headers_before) {
      width_ = width;
      rows_ = fitting_rows_ = misfits_in_a_row_ = 0;
    } else if (width_ > 0) {
      const bool is_short = width < width_ && width > 1 && out.size() > fields_before;
      const bool fits = width == width_ || width == width_ + 1 || is_short;
      ++rows_;
      fitting_rows_ += fits ? 1 : 0;
      misfits_in_a_row_ = fits ? 0 : misfits_in_a_row_ + 1;
    }
  }

  CellCutter cells_;
  bool is_named_table_;
  Table table_{detect::RecordKind::table_row};
  bool is_row_empty_ = true;
  size_t width_ = 0;  // Of the header.
  size_t rows_ = 0;   // Below it.
  size_t fitting_rows_ = 0;
  size_t misfits_in_a_row_ = 0;
};

// Reads the head on trial. Prose and code have commas too, so without the name it takes rows that fit, and more.
bool is_table(std::string_view head, Dialect dialect, bool is_named_table) {
  DelimitedReader reader(dialect, is_named_table);
  Fields fields;
  const Table& table = reader.table();
  const bool is_usual = kUsualSeparators.find(dialect.separator) != std::string_view::npos;
  const auto is_value = [&](const detect::Field& field) {
    return kind_of_cell(head.substr(field.begin, field.end - field.begin)) == CellKind::value;
  };
  bool has_value = false;
  const bool is_last = head.size() < kReach;
  // A last byte says nothing, unless the input ends with it.
  for (size_t at = 0; at + (is_last ? 0 : 1) < head.size() && reader.rows() < kRowsToProbe;) {
    fields.clear();
    at += reader.step({head.substr(at), at, is_last}, fields).used;
    if (at == head.size() && is_last) reader.finish(fields);
    has_value = has_value || std::ranges::any_of(fields, is_value);
    if (is_named_table && is_usual && (table.has_header() || has_value)) return true;
    if (has_value && table.has_companion() && reader.fitting_rows() == reader.rows()) return true;
  }
  if (!table.has_header() || reader.fitting_rows() * 2 < reader.rows()) return false;
  if (table.has_companion()) return has_value || is_usual;
  return has_value && is_usual && reader.fitting_rows() == reader.rows();
}

std::string_view line_at(std::string_view head, size_t at) {
  const std::string_view line = head.substr(at, head.find('\n', at) - at);
  return line.substr(0, line.find('\r'));
}

// Looks through the lines of a head for one that could be a header, and tries each separator once. This runs on every
// text that is no program, so it asks about names last.
class DialectSearch {
 public:
  DialectSearch(std::string_view head, bool is_named_table) : head_(head), is_named_table_(is_named_table) {}

  std::optional<Dialect> find() {
    size_t titles = 0;
    for (size_t at = skip(head_, 0, kLineEnds); at < head_.size() && (is_named_table_ || titles <= kMostTitleLines);) {
      const std::string_view line = line_at(head_, at);
      if (!is_named_table_ && is_markup_or_code(line)) break;
      const size_t end = at + line.size();
      at = skip(head_, end, kLineEnds);
      const bool is_comment = line == "#" || line.starts_with("# ");
      // The last comment may be the header.
      if (is_comment && !is_named_table_ && char_at(head_, at) == '#') continue;
      if (titles <= kMostTitleLinesOfNamedTable) {
        if (const std::optional<Dialect> dialect = try_line(line, head_.substr(at), titles == 0)) return dialect;
      }
      const bool is_empty_row = skip(line, 0, kSeparators) == line.size();
      if (!is_empty_row) ++titles;
      // Another table may start below an empty row.
      if (is_empty_row || has_empty_line(head_.substr(end, at - end))) {
        widest_ = 0;
        if (is_named_table_) titles = std::min<size_t>(titles, 1);
      }
    }
    return std::nullopt;
  }

 private:
  static bool has_empty_line(std::string_view line_ends) { return line_ends.size() > 1 && line_ends != "\r\n"; }

  static bool is_markup_or_code(std::string_view line) {
    static constexpr ByteSet kOpenings("{<%/");
    const bool is_indented = line.starts_with("  ") || (line.starts_with('\t') && line.find('\t', 1) == line.npos);
    return kOpenings.has(line.front()) || is_indented || line.starts_with("#!") || line.ends_with('{');
  }

  std::optional<Dialect> try_line(std::string_view line, std::string_view below, bool is_first) {
    static constexpr ByteSet kFirstTitleEnds("\t,;|:^~\x01\x1f=");
    constexpr size_t kLongestFirstTitle = 40;
    const char quote = line.front() == '\'' ? '\'' : '"';
    if (is_named_table_) {
      for (const char each : kAllSeparators) {
        if (line.find(each) != line.npos && try_dialect(line, below, {each, quote})) return Dialect{each, quote};
      }
    }
    const size_t end = until(line.substr(0, kLongestFirstTitle), 0, kFirstTitleEnds);
    const char separator = char_at(line, end);
    const bool ends_label = separator == ':' && !is_alnum(char_at(line, end + 1)) && char_at(line, end + 1) != quote;
    if (separator == '=' || ends_label) return std::nullopt;
    const Dialect dialect{kSeparators.has(separator) ? separator : ' ', quote};
    if (dialect.separator == ' ' && !(is_first && is_aligned(line, below))) return std::nullopt;
    return try_dialect(line, below, dialect) ? std::optional(dialect) : std::nullopt;
  }

  // Whether the line has gaps between columns, or as many blanks as the next.
  static bool is_aligned(std::string_view line, std::string_view below) {
    if (line.find("  ") != std::string_view::npos) return true;
    const auto blanks = std::ranges::count(line, ' ');
    return blanks > 0 && blanks == std::ranges::count(line_at(below, 0), ' ');
  }

  bool try_dialect(std::string_view line, std::string_view below, Dialect dialect) {
    if (tried_[dialect.separator]) return false;
    // A table with a rule has a reader of its own.
    if (dialect.separator == '|' && starts_with_rule(below)) return false;
    const bool is_like_row = below.starts_with('"') || line_at(below, 0).find(dialect.separator) != line.npos;
    if (!is_named_table_ && (!is_like_row || is_prose(line, dialect.separator))) return false;
    if (!has_credential_title(line, dialect.separator)) return false;
    tried_.set(dialect.separator);
    return is_table(head_, dialect, is_named_table_);
  }

  // Asking costs more than scanning, so of the rows that are no wider than one above, only labels are asked about.
  bool has_credential_title(std::string_view line, char separator) {
    static constexpr ByteSet kPadding(" \t\"'");
    cells_.clear();
    while (!line.empty()) {
      const std::string_view cell = take_field(line, separator);
      const std::string_view text = without_last(rest_of(cell, skip(cell, 0, kPadding)), kPadding);
      if (!text.empty()) cells_.push_back(text);
    }
    if (cells_.size() <= widest_ && cells_.size() > kMostCellsOfRemark) return false;
    widest_ = std::max(widest_, cells_.size());
    const auto is_title = [](std::string_view cell) { return kind_of_cell(cell) == CellKind::credential_title; };
    return std::ranges::any_of(cells_, is_title);
  }

  static bool starts_with_rule(std::string_view text) {
    static constexpr ByteSet kLead("|+: ");
    return char_at(text, skip(text, 0, kLead)) == '-';
  }

  static bool is_prose(std::string_view line, char separator) {
    constexpr std::ptrdiff_t kMostBlanksPerCell = 3;
    const auto cells = std::ranges::count(line, separator) + 1;
    return std::ranges::count(line, ' ') > kMostBlanksPerCell * cells && line.find("  ") == std::string_view::npos;
  }

  std::string_view head_;
  bool is_named_table_;
  std::bitset<128> tried_;
  size_t widest_ = 0;  // Since the last empty row.
  std::vector<std::string_view> cells_;
};

bool starts_with_lone_title(std::string_view head) {
  const std::string_view line = line_at(head, skip(head, 0, kLineEnds));
  const std::string_view title = line.size() > 2 && line.starts_with('"') ? line.substr(1, line.size() - 2) : line;
  return !title.empty() && kind_of_cell(title) == CellKind::credential_title;
}

// Excel's note of the separator, on the first line.
std::optional<Dialect> declared_dialect(std::string_view head) {
  if (head.starts_with('"')) head.remove_prefix(1);
  if (!begins_with(head, "sep=") || head.size() < 6 || kLineEnds.has(head[4])) return std::nullopt;
  if (!kLineEnds.has(head[5]) && head[5] != '"') return std::nullopt;
  return Dialect{head[4]};
}

}  // namespace

std::unique_ptr<Reader> make_delimited_reader(std::string_view head, bool is_named_table) {
  if (const auto dialect = declared_dialect(head)) return std::make_unique<DelimitedReader>(*dialect, true);
  std::optional<Dialect> dialect = DialectSearch(head, is_named_table).find();
  // A list of passwords has no separator, and only its name tells it from a list of words.
  if (!dialect && is_named_table && starts_with_lone_title(head)) dialect = Dialect{};
  return dialect ? std::make_unique<DelimitedReader>(*dialect, is_named_table) : nullptr;
}

}  // namespace uscan::records
