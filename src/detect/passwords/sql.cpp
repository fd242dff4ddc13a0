#include <algorithm>

#include "finders.h"
#include "lexer.h"
#include "look_alikes.h"

namespace uscan::detect::passwords {
namespace {

// SET PASSWORD FOR account = value
bool find_in_set_password(Search& search, Span name) {
  static constexpr ByteSet kStops("=\r\n");
  const Haystack& text = search.text;
  if (!text.has(name.end, " for ") || !text.has_before(name.begin, "set ")) return false;
  const size_t sign = text.until(name.end, kStops);
  const auto value = text[sign] == '=' ? read_quoted(text, text.skip(sign + 1, kBlanks)) : std::nullopt;
  if (value) search.offer({name, value->span, Promise::password, Footing::certain, Kind::sql_user_password});
  return true;
}

// Offers a column of the row whose bracket is at `at`. Returns where the row ends.
size_t find_in_row(Search& search, Span name, size_t at, size_t wanted) {
  static constexpr ByteSet kValueEnds(",)");
  const Haystack& text = search.text;
  for (size_t column = 0; at < name.end + kMaxContextDistance && text[at] == (column == 0 ? '(' : ','); ++column) {
    at = text.skip(at + 1, kSpaces);
    const auto value = read_quoted(text, at);
    if (value && column == wanted) {
      const Clue clue{name, value->span, Promise::password, Footing::loose};
      if (may_be_digest(text[value->span])) {
        search.offer(clue, Shape::hash);
      } else {
        search.offer(clue);
      }
    }
    at = text.until(value ? value->next : at, kValueEnds, 40);
    if (text.has(at - 1, "()")) ++at;
  }
  return at + 1;
}

// INSERT INTO users (name, password) VALUES ('ann', '...'), ('bob', '...')
// A record reader takes whole dumps. This is for statements in source code and in decoded text, where none goes.
bool find_in_insert(Search& search, Span name) {
  static constexpr ByteSet kColumnChars = ByteSet::alnum_and("_`\", \t\r\n");
  const Haystack& text = search.text;
  const size_t close = text.skip(name.end, kColumnChars);
  const size_t word = text.skip(close + 1, kSpaces);
  if (text[close] != ')' || !text.has(word, "values")) return false;
  const auto column = std::ranges::count(text[Span{text.skip_back(name.begin, kColumnChars), name.begin}], ',');
  for (size_t at = text.skip(word + 6, kSpaces); text[at] == '(';) {
    at = find_in_row(search, name, at, column);
    if (text[at] != ',') break;
    at = text.skip(at + 1, kSpaces);
  }
  return true;
}

}  // namespace

bool is_in_user_statement(const Haystack& text, size_t at) {
  const std::string_view before = text.before(at, kNear);
  return contains_any(before, {"create ", "alter "}) &&
         contains_any(before, {" user ", " role ", " login ", " database link "});
}

// IDENTIFIED [WITH plugin] BY value
void find_identified_by(Search& search, size_t at) {
  const Haystack& text = search.text;
  const Span name{at, text.skip(at, kWordChars)};
  size_t by = text.skip(name.end, kSpaces);
  if (text.has(by, "with ")) by = text.skip(text.until(by + 5, kSpaces), kSpaces);
  if (!text.has(by, "by ")) return;
  const auto value = read_word(text, text.skip(by + 3, kSpaces));
  if (!value || (!value->is_quoted && text[value->span.begin] == '&')) return;
  // "Grant access to a user identified by their id" is English.
  const bool is_sentence = !value->is_quoted && !search.file.has_extension({"sql"}) &&
                           is_alpha(text[value->next + 1]) && is_blank(text[value->next]);
  if (is_sentence && shape_of(text[value->span]) == Shape::word) return;
  if (!is_in_user_statement(text, at) && !contains(text.before(at, kNear), "grant ")) return;
  search.offer({name, value->span, Promise::password, value->is_quoted ? Footing::certain : Footing::plain,
                Kind::sql_user_password});
}

bool find_in_sql(Search& search, Span name) {
  return find_in_set_password(search, name) || find_in_insert(search, name);
}

}  // namespace uscan::detect::passwords
