#include "readers/sql_tokens.h"

#include "text.h"

namespace uscan::records {
namespace {

constexpr ByteSet kWordChars = [] {
  ByteSet set = ByteSet::alnum_and("_$@");
  for (int byte = 0x80; byte <= 0xFF; ++byte) set.add(static_cast<char>(byte));
  return set;
}();

size_t size_of_filler(std::string_view text) {
  if (text.starts_with("--")) return first_line(text).size();
  if (!text.starts_with("/*")) return skip(text, 0, kSpaces);
  const size_t end = text.find("*/", 2);
  return end == std::string_view::npos ? text.size() : end + 2;
}

// Whether a string that ends there is followed by what follows a value.
bool ends_value(std::string_view text, StringEnd end) {
  static constexpr ByteSet kFollowers(",):|;");
  return end.is_closed && kFollowers.has(char_at(text, skip(text, end.at + 1, kSpaces)));
}

}  // namespace

SqlToken SqlTokens::next(const View& view, bool brackets_quote) {
  const std::string_view text = view.text;
  if (open_quote_ != 0) {
    const StringEnd end = find_string_end(text, 0, open_quote_, open_escapes_, view.is_last);
    if (end.is_closed) open_quote_ = 0;
    return {.used = end.is_closed ? end.at + 1 : end.at};
  }
  if (const size_t size = size_of_filler(text); size > 0) return {.used = size};
  const char first = text.front();
  if (first == '`') escapes_ = Escapes::backslash;
  if (first == '`' || (first == '[' && brackets_quote)) {
    return read_quoted(view, 1, first == '[' ? ']' : '`', Escapes::doubling);
  }
  if (first == '\'' || first == '"') return read_quoted(view, 1, first, escapes_);
  if (begins_with(text, "e'")) return read_quoted(view, 2, '\'', Escapes::backslash);
  if (begins_with(text, "n'")) return read_quoted(view, 2, '\'', escapes_);
  const size_t size = skip(text, 0, kWordChars);
  if (size == 0) return {SqlToken::Kind::sign, 1, text.substr(0, 1)};
  return {SqlToken::Kind::word, size, text.substr(0, size)};
}

SqlToken SqlTokens::read_quoted(const View& view, size_t from, char quote, Escapes escapes) {
  const std::string_view text = view.text;
  StringEnd end = find_string_end(text, from, quote, escapes, view.is_last);
  // The dialect may be the other one, if it takes a backslash to tell where the string ends.
  const std::string_view inside = text.substr(from, end.at + 1 - from);
  if (quote == '\'' && !ends_value(text, end) && inside.find("\\'") != std::string_view::npos) {
    const Escapes other = escapes == Escapes::doubling ? Escapes::backslash : Escapes::doubling;
    const StringEnd other_end = find_string_end(text, from, quote, other, view.is_last);
    if (ends_value(text, other_end)) {
      end = other_end;
      escapes_ = escapes = other;
    }
  }
  if (end.is_closed) return {SqlToken::Kind::quoted, end.at + 1, text.substr(from, end.at - from), quote, escapes};
  open_quote_ = quote;
  open_escapes_ = escapes;
  return {.used = end.at};
}

}  // namespace uscan::records
