#include "readers/cells.h"

#include "text.h"

namespace uscan::records {

CellCutter::CellCutter(Dialect dialect) : dialect_(dialect), cell_ends_(kLineEnds) {
  cell_ends_.add(dialect.separator);
}

CellCutter::Piece CellCutter::next(const View& view) {
  if (state_ == State::in_long_cell) return read_bare(view, 0);
  if (state_ == State::in_long_quoted_cell) {
    const StringEnd end = find_string_end(view.text, 0, dialect_.quote, Escapes::doubling, view.is_last);
    if (end.is_closed) state_ = State::in_long_cell;
    return {.used = end.at};
  }
  const size_t begin = skip_padding(view.text, 0);
  if (dialect_.quote != 0 && char_at(view.text, begin) == dialect_.quote) {
    if (const auto piece = read_quoted(view, begin, Escapes::doubling)) return *piece;
    if (const auto piece = read_quoted(view, begin, Escapes::backslash)) return *piece;
  }
  return read_bare(view, begin);
}

// Nothing if the quote does not enclose a cell, so that a stray one cannot swallow the rows below.
std::optional<CellCutter::Piece> CellCutter::read_quoted(const View& view, size_t quote, Escapes escapes) {
  const std::string_view text = view.text;
  const StringEnd end = find_string_end(text, quote + 1, dialect_.quote, escapes, view.is_last);
  if (!end.is_closed) {
    if (view.is_last || escapes == Escapes::backslash) return std::nullopt;
    state_ = State::in_long_quoted_cell;
    return Piece{.used = end.at};
  }
  const size_t next = dialect_.separator == ' ' ? end.at + 1 : skip_padding(text, end.at + 1);
  if (next < text.size() && !cell_ends_.has(text[next])) return std::nullopt;
  const std::string_view stored = text.substr(quote + 1, end.at - quote - 1);
  const Piece piece{.column = column_, .stored = stored, .text = unquote(stored, dialect_.quote, escapes, scratch_)};
  if (next < text.size() || view.is_last) return end_cell(text, next, piece);
  state_ = State::in_long_cell;
  return Piece{.used = next};
}

CellCutter::Piece CellCutter::read_bare(const View& view, size_t begin) {
  const size_t end = until(view.text, begin, cell_ends_);
  if (end == view.text.size() && !view.is_last) {
    state_ = State::in_long_cell;
    return {.used = end};
  }
  Piece piece{.column = column_};
  if (state_ == State::between_cells) {
    piece.stored = without_last(view.text.substr(begin, end - begin), kBlanks);
    piece.text = dialect_.quote == 0 ? unquote(piece.stored, 0, Escapes::backslash, scratch_) : piece.stored;
  }
  return end_cell(view.text, end, piece);
}

// `end` is at a separator, a line end or the end of the input.
CellCutter::Piece CellCutter::end_cell(std::string_view text, size_t end, Piece piece) {
  state_ = State::between_cells;
  piece.ends_row = end == text.size() || kLineEnds.has(text[end]);
  piece.used = std::min(text.size(), end + (rest_of(text, end).starts_with("\r\n") ? 2 : 1));
  column_ = piece.ends_row ? 0 : column_ + 1;
  return piece;
}

size_t CellCutter::skip_padding(std::string_view text, size_t at) const {
  while (char_at(text, at) == ' ' || (char_at(text, at) == '\t' && dialect_.separator != '\t')) ++at;
  return at;
}

}  // namespace uscan::records
