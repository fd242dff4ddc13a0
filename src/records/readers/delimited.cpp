// CSV and its kin, known by a header or a label near the start.
#include <bitset>
#include <utility>

#include "readers/cells.h"
#include "text.h"
#include "uscan/base/fields.h"

namespace uscan::records {
namespace {

constexpr std::string_view kUsualSeparators = "\t,;|";
constexpr ByteSet kSeparators("\t,;|:^~\x01\x1f");

// How many lines of text may stand above the header. Comments and empty rows do not count.
constexpr size_t kMostTitleLines = 10;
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

bool has_credential_title(std::string_view line, char separator) {
  static constexpr ByteSet kPadding(" \t\"'");
  constexpr size_t kMostBlanks = 3;
  while (!line.empty()) {
    std::string_view cell = take_field(line, separator);
    cell = without_last(rest_of(cell, skip(cell, 0, kPadding)), kPadding);
    if (std::ranges::count(cell, ' ') > std::ptrdiff_t{kMostBlanks}) continue;
    if (!cell.empty() && kind_of_cell(cell) == CellKind::credential_title) return true;
  }
  return false;
}

// Looks through the lines of a head for one that could be a header, and tries each separator once.
class DialectSearch {
 public:
  DialectSearch(std::string_view head, bool is_named_table) : head_(head), is_named_table_(is_named_table) {}

  std::optional<Dialect> find() {
    size_t titles = 0;
    for (size_t at = 0; at < head_.size() && (is_named_table_ || titles <= kMostTitleLines);) {
      std::string_view line = first_line(head_.substr(at));
      line = line.substr(0, line.find('\r'));
      at = skip(head_, at + line.size(), kLineEnds);
      line = without_last(line, kSpaces);
      if (line.empty() || (line.starts_with("# ") && !is_named_table_)) continue;
      if (!is_named_table_ && is_markup_or_code(line)) break;
      if (is_above_rule(line, at)) continue;
      if (const std::optional<Dialect> dialect = try_line(line, titles == 0)) return dialect;
      if (skip(line, 0, kSeparators) < line.size()) ++titles;
    }
    return std::nullopt;
  }

 private:
  static bool is_markup_or_code(std::string_view line) {
    static constexpr ByteSet kOpenings("{[<|.%/");
    return kOpenings.has(line.front()) || line.starts_with("  ") || line.ends_with('{');
  }

  // Such a table has a reader of its own.
  bool is_above_rule(std::string_view line, size_t next) const {
    const std::string_view below = head_.substr(next);
    return (below.starts_with("--") || below.starts_with(":-")) && line.find('|') != std::string_view::npos;
  }

  std::optional<Dialect> try_line(std::string_view line, bool is_first) {
    const char quote = line.front() == '\'' ? '\'' : '"';
    std::bitset<128> seen;
    for (size_t at = until(line, 0, kSeparators); at < line.size(); at = until(line, at + 1, kSeparators)) {
      const bool ends_label = line[at] == ':' && !is_alnum(char_at(line, at + 1)) && char_at(line, at + 1) != quote;
      if (ends_label || seen[line[at]]) continue;
      seen.set(line[at]);
      if (try_dialect(line, {line[at], quote})) return Dialect{line[at], quote};
    }
    if (seen.any() || !is_first) return std::nullopt;
    const bool is_aligned = line.find(' ') != std::string_view::npos && line.find_first_of(":=") == line.npos;
    if (is_aligned && try_dialect(line, {' ', quote})) return Dialect{' ', quote};
    return std::nullopt;
  }

  bool try_dialect(std::string_view line, Dialect dialect) {
    if (tried_[dialect.separator] || !has_credential_title(line, dialect.separator)) return false;
    tried_.set(dialect.separator);
    return is_table(head_, dialect, is_named_table_);
  }

  std::string_view head_;
  bool is_named_table_;
  std::bitset<128> tried_;
};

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
  if (!dialect && is_named_table && is_table(head, {}, true)) dialect = Dialect{};
  return dialect ? std::make_unique<DelimitedReader>(*dialect, is_named_table) : nullptr;
}

}  // namespace uscan::records
