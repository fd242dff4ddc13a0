#include <algorithm>

#include "finders.h"
#include "lexer.h"

// Files of one record a line, where a password is known by its column.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kFieldEnds(":\r\n");

}  // namespace

void find_account_hash(Search& search, size_t at) {
  static constexpr ByteSet kHashChars = ByteSet::alnum_and("$./=");
  const Haystack& text = search.text;
  if (text[at - 1] != ':') return;
  const Span user{text.skip_back(at - 1, kNameChars), at - 1};
  const Span hash{at, text.skip(at, kHashChars)};
  const bool is_shadow = text[hash.end] == ':' && is_digit(text[hash.end + 1]);
  if (user.size() == 0 || !text.starts_line(user.begin) || hash.size() < 26 || !kFieldEnds.has(text[hash.end])) return;
  search.offer(
      {user, hash, Promise::password, Footing::certain, is_shadow ? Kind::shadow_entry : Kind::htpasswd_entry});
}

void find_in_markdown_table(Search& search, Span name) {
  constexpr size_t kRowReach = 4000;
  const Haystack& text = search.text;
  if (!text.has(text.skip(name.end, kBlanks), "|") || !meaning_of(text[name]).is_password()) return;
  const size_t column = std::ranges::count(text.line_before(name.begin), '|');
  const size_t rule = text.skip(text.until(name.end, kLineEnds), kSpaces);
  const auto is_rule = [&](size_t at) { return text[at] == '|' && contains(text.after(at, 6), "--"); };
  if (!is_rule(rule)) return;
  for (size_t at = text.skip(text.until(rule, kLineEnds, kLongestText), kLineEnds, 2);
       text[at] == '|' && !is_rule(at) && at < rule + kRowReach;) {
    const Span row{at, text.until(at, kLineEnds, kLongestText)};
    const Span cell = field_of(text, row, '|', column);
    const auto value = cell.size() > 0 ? read_word(text, cell.begin) : std::nullopt;
    if (value && text.skip(value->next, kBlanks) == cell.end) search.offer({row, value->span});
    at = text.skip(row.end, kLineEnds, 2);
  }
}

// `name` may head a column of a CSV file. Only the rows within reach of it can be told by it.
void find_in_column(Search& search, Span name) {
  static constexpr ByteSet kHeaderChars = ByteSet::alnum_and("_-. ,;\t\"\xEF\xBB\xBF");
  constexpr size_t kRowReach = 6000;
  constexpr size_t kLongestRow = 1000;
  const Haystack& text = search.text;
  const Span header{text.until_back(name.begin, kLineEnds, kLongestRow), text.until(name.end, kLineEnds, kLongestRow)};
  // A header is close to the start. Where a chunk starts, a match this close to the edge belongs to the chunk before.
  if (header.begin > kLongestRow || !consists_of(text[header], kHeaderChars)) return;
  const size_t first = text[header].find_first_of(",;\t");
  if (first == std::string_view::npos) return;
  const char separator = text[header.begin + first];
  const auto separators_in = [&](Span span) { return std::ranges::count(text[span], separator); };
  // Only a title, which has fewer columns, or Excel's note of the separator may come before it.
  if (separators_in({0, header.begin}) - (text.has(0, "sep=") ? 1 : 0) >= separators_in(header)) return;
  const size_t column = separators_in({header.begin, name.begin});
  const std::string_view title = text[field_of(text, header, separator, column)];
  const Meaning meaning = meaning_of(title);
  if (!meaning.names_secret()) return;
  const Kind kind = contains(title, "secret access key") ? Kind::aws_credentials_file : Kind::generic_password_literal;
  for (size_t at = text.skip(header.end, kLineEnds); at < std::min(text.size(), kRowReach);) {
    const Span row{at, text.until(at, kLineEnds, kLongestRow)};
    search.offer({row, field_of(text, row, separator, column), meaning, Footing::plain, kind});
    at = text.skip(row.end, kLineEnds);
  }
}

}  // namespace uscan::detect::passwords
