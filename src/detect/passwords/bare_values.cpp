#include <algorithm>

#include "finders.h"
#include "lexer.h"
#include "randomness.h"

// Values without quotes, which are text in a settings file or inside a string, and expressions in code.
namespace uscan::detect::passwords {
namespace {

// Whether nothing but indentation, a list's dash or a comment sign stands before the name.
bool leads_line(const Haystack& text, Span name) {
  static constexpr ByteSet kMargin(" \t-#>*/;\xEF\xBB\xBF");
  return kLineEnds.has(text[text.skip_back(name.begin, kMargin) - 1]);
}

// In a settings file or in YAML, a value runs to the end of the line or to a comment.
std::optional<Value> read_rest_of_line(const Haystack& text, size_t at) {
  const std::string_view line = text.line_after(at, kLongestText);
  if (line.size() == kLongestText) return read_bare(text, at, kSpaces);
  const std::string_view value = trim(line.substr(0, std::min({line.find(" #"), line.find("\t#"), line.find(" ;")})));
  return Value{{at, at + value.size()}, at + line.size()};
}

// Cuts "value&next=1" and "value,next=1" at the separator.
Span first_parameter(const Haystack& text, Span value) {
  static constexpr ByteSet kSeparators("&,;");
  for (size_t at = value.begin; at < value.end; ++at) {
    if (!kSeparators.has(text[at])) continue;
    const size_t end = text.skip(at + 1, kNameChars, 40);
    if ((end > at + 1 && text[end] == '=') || text.has(at, "&amp;")) return {value.begin, at};
  }
  return value;
}

// A closing tag ends a value, and so does the next sign of a Chinese or Japanese sentence, which has no blanks.
Span before_markup(const Haystack& text, Span value) {
  static constexpr ByteSet kWideLeads("\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xEF");
  if (is_foreign(text[value.begin])) return value;
  for (size_t at = value.begin; at < value.end; ++at) {
    const bool is_tag = text[at] == '<' && text[at + 1] == '/' && text[text.skip(at + 2, kWordChars)] == '>';
    if (is_tag || kWideLeads.has(text[at])) return {value.begin, at};
  }
  return value;
}

std::optional<Value> read_inline(const Haystack& text, Span name, size_t at, char quote) {
  static constexpr ByteSet kInQuery(" \t\r\n\"'`&<>\\)");
  static constexpr ByteSet kInString(" \t\r\n\"'`;<\\");
  static constexpr ByteSet kInText(" \t\r\n\"`;");
  static constexpr ByteSet kInBraces("}\r\n");
  const char before = text[name.begin - 1];
  if (text.has_before(name.begin, "${")) {
    const bool is_message = text[at] == '?' || text[at] == '+';  // The shell's ${NAME:?text} and ${NAME:+text}.
    return is_message ? std::nullopt : read_bare(text, at, kInBraces);
  }
  if (before == ';' && text[at] == '{') return read_bare(text, at + 1, kInBraces);
  auto value = read_bare(text, at, before == '?' || before == '&' ? kInQuery : quote != 0 ? kInString : kInText);
  if (!value) return value;
  value->span = before_markup(text, first_parameter(text, value->span));
  // People put # in a password unescaped, mostly before a number. Before a word it starts a URL's fragment.
  const size_t hash = before == '?' || before == '&' ? text[value->span].find('#') : std::string_view::npos;
  if (hash != std::string_view::npos && !is_digit(text[at + hash + 1])) value->span.end = at + hash;
  return value;
}

bool is_in_comment(const Haystack& text, Span name) {
  const std::string_view line = trim(text.line_before(name.begin));
  return line.starts_with("//") || line.starts_with('#') || line.starts_with("* ") || line.starts_with("--") ||
         line == "*";
}

// Whether a programmer would hardly write this as a name or an expression.
bool cannot_be_expression(std::string_view value, Shape shape) {
  static constexpr ByteSet kDigits("0123456789");
  if (value.starts_with("0x") || std::ranges::none_of(value, is_lower)) return false;
  if (shape == Shape::uuid || (is_generated(shape) && is_digit(value.front()))) return true;
  const bool is_mixed = std::ranges::any_of(value, is_upper) && std::ranges::any_of(value, is_digit);
  const bool is_one_piece = value.find_first_of("_+-/") == value.npos || value.ends_with('=');
  if (shape == Shape::random) return is_one_piece || (is_mixed && value.size() >= 24);
  if (shape == Shape::short_random && is_one_piece && is_mixed && value.size() >= 12) return true;
  const size_t sign = value.find_first_of("!@#", 1);
  if (sign != value.npos) return value.find('=') == value.npos && shape == Shape::elaborate;
  // Tulip1987, but not Sha256 or user1.
  const size_t digits = value.size() - Haystack(value).skip_back(value.size(), kDigits);
  const bool is_one_word = is_upper(value.front()) && std::ranges::count_if(value, is_upper) == 1;
  return shape == Shape::chosen && is_one_word && digits >= 3 && !ends_with_any(value, {"128", "256", "384", "512"});
}

// tulip1987, but not rfc2617.
bool is_word_and_year(std::string_view value) {
  const std::string_view word = value.substr(0, value.size() - 4);
  const std::string_view year = value.substr(word.size());
  return word.size() > 4 && std::ranges::all_of(word, is_alpha) && std::ranges::all_of(year, is_digit) &&
         (year.starts_with("19") || year.starts_with("20"));
}

// A string of many lines may hold a script or a settings file. Its start is out of sight, so a value counts only where
// it can hardly be an expression.
void find_in_long_string(Search& search, Clue clue, size_t at, bool leads) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_-+/=!@#$%");
  static constexpr ByteSet kEnds(",}`\r\n");
  constexpr size_t kShortest = 7;
  const Haystack& text = search.text;
  if (!leads && !clue.meaning.may_be_chosen() && !text.has_before(clue.name.begin, "export ")) return;
  clue.value = {at, text.skip(at, kChars)};
  if (clue.value.size() < kShortest || !kEnds.has(text[text.skip(clue.value.end, kBlanks)])) return;
  const bool is_exported = text.has_before(clue.name.begin, "export ") && at == clue.name.end + 1;
  if (is_exported) return search.offer(clue);
  const std::string_view value = text[clue.value];
  if (!may_be_generated(value) && !is_digit(value.back())) return;
  clue.meaning.hints.add(Hint::may_be_expression);
  const bool is_setting = text[clue.name.end] == ':' && is_word_and_year(value);
  if (is_setting || cannot_be_expression(value, shape_of(value))) search.offer(clue);
}

// In a language that is not known, a value set off by blanks is code if it holds a bracket or ends a statement.
bool is_expression(const Haystack& text, const Value& value) {
  if (!is_blank(text[value.span.begin - 1])) return false;
  return text[value.next] == ';' ||
         (text[value.span].find_first_of("([") != std::string_view::npos && !looks_generated(text[value.span]));
}

bool is_in_published_url(const Haystack& text, Span name) {
  static constexpr ByteSet kQuerySigns("?&#");
  if (!kQuerySigns.has(text[name.begin - 1])) return false;
  return contains_any(text[Span{text.until_back(name.begin, kSpaces), name.begin}], kPublishedUrlParts);
}

// How sure the place makes it that a bare value is text; `leads` if its name leads the line.
Footing footing_of(const Search& search, Span name, const Value& value, bool leads) {
  const Haystack& text = search.text;
  if (text[name] == "pass" && starts_with(text.word_before(name.begin), "pass")) return Footing::certain;  // openssl
  if (is_foreign(text[name.end - 1])) return Footing::plain;  // No program is meant.
  const char after = text[value.span.end];
  const bool is_argument = (after == ',' && is_space(text[value.span.end + 1])) || after == ')';
  if (search.file.syntax != Syntax::config && is_argument) return Footing::loose;
  const bool is_whole_string = kQuotes.has(text[name.begin - 1]) && quote_size(text, value.span.end) > 0;
  if (is_whole_string && text[value.span.begin - 1] != ':') return Footing::plain;  // A header or a setting.
  const bool is_alone = leads && (text.ends_line(value.next) || text[text.skip(value.next, kBlanks)] == '#');
  const bool is_tight = text[name.end] == '=' && value.span.begin <= name.end + 2 && text[name.end + 1] != ' ';
  return is_alone || is_tight || text.has_before(name.begin, "${") ? Footing::plain : Footing::loose;
}

}  // namespace

void find_bare_value(Search& search, Clue clue, size_t at) {
  const Haystack& text = search.text;
  const FileKind& file = search.file;
  // Only YAML quotes a name and leaves its value bare.
  if (quote_size(text, clue.name.end) > 0 && file.syntax != Syntax::config) return;
  const bool is_verdict = text.after(clue.name.begin, 5) == "PASS:" && !contains(text.before(at, kNear), "user");
  if (is_verdict) return;
  const bool leads = leads_line(text, clue.name);
  const char quote = leads ? '\0' : enclosing_quote(text, clue.name.begin);
  if (file.syntax == Syntax::code && quote == 0) {
    const bool is_query = text[clue.name.begin - 1] == '?' && text[clue.name.end] == '=';
    if (!is_query && !is_in_comment(text, clue.name)) return find_in_long_string(search, clue, at, leads);
  }
  const bool is_whole_line =
      leads && (file.is_settings || (file.syntax == Syntax::config && text[clue.name.end] == ':'));
  const auto value = is_whole_line ? read_rest_of_line(text, at) : read_inline(text, clue.name, at, quote);
  if (!value) return;
  if (file.syntax != Syntax::config && is_expression(text, *value)) return;
  clue.meaning.hints.add_if(is_in_published_url(text, clue.name), Hint::published_url);
  clue.footing = footing_of(search, clue.name, *value, leads);
  offer_literal(search, clue, value->span);
}

}  // namespace uscan::detect::passwords
