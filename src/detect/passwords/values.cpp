#include <bitset>
#include <charconv>

#include "arguments.h"
#include "finders.h"
#include "lexer.h"
#include "randomness.h"

// What may follow an operator: a string, a call around one, a list, a block, a fall-back.
namespace uscan::detect::passwords {
namespace {

// Whether the quote before `value` ends the string that holds the name, as in "password=" + password + "&".
bool closes_string(const Haystack& text, Span name, const Value& value) {
  static constexpr ByteSet kGlue(" +,.);%");
  const std::string_view inside = text[value.span];
  if (inside.empty() || !kGlue.has(inside.front())) return false;
  const bool ends_with_glue = kGlue.has(inside.back()) || inside.back() == '(';
  if (inside.front() == ' ' || (ends_with_glue && (contains(inside, " ") || !looks_generated(inside)))) return true;
  return quote_size(text, name.end) == 0 && enclosing_quote(text, name.begin) == text[value.span.begin - 1];
}

// The generated members of a list or an object that a name labels as a whole: tokens = ["...", "..."].
void find_members(Search& search, Clue clue, size_t at) {
  static constexpr ByteSet kPunctuation(" \t\r\n,:=>[{");
  constexpr int kMostStrings = 12;
  const Haystack& text = search.text;
  if (!clue.meaning.names_secret()) return;
  std::string_view member;
  for (int count = 0; count < kMostStrings; ++count) {
    const auto value = read_quoted(text, text.skip(at, kPunctuation));
    if (!value) return;
    at = value->next;
    if (text[text.skip(at, kBlanks)] == ':') {
      member = text[value->span];
    } else if (member.empty() && clue.meaning.is_password()) {
      search.offer({clue.name, value->span, clue.meaning, Footing::loose});
    } else if (!describes_secret(member) && !meaning_of(member).has_keyword()) {
      search.offer(
          {clue.name, value->span, ends_with_any(text[clue.name], kLoginListEndings) ? Promise::token : Promise::key});
    }
  }
}

// {0x3f, 0xa1, ...}, if the numbers are as varied and unordered as a key's.
void find_bytes(Search& search, Clue clue, size_t open) {
  static constexpr ByteSet kSeparators(", \t\r\n");
  constexpr size_t kFewest = 8;
  constexpr size_t kMost = 64;
  const Haystack& text = search.text;
  std::bitset<256> seen;
  size_t count = 0;
  size_t rises = 0;
  unsigned previous = 0;
  size_t at = text.skip(open + 1, kSpaces);
  clue.value.begin = at;
  for (; count < kMost && is_digit(text[at]); ++count) {
    const bool is_hex_number = text.has(at, "0x");
    clue.value.end = text.skip(at, kWordChars, 4);
    const std::string_view digits = text[Span{at + (is_hex_number ? 2 : 0), clue.value.end}];
    unsigned number = 0;
    std::from_chars(digits.begin(), digits.end(), number, is_hex_number ? 16 : 10);
    if (number >= seen.size()) return;
    seen.set(number);
    rises += number > previous ? 1 : 0;
    previous = number;
    at = text.skip(clue.value.end, kSeparators, 40);
  }
  if (count >= kFewest && seen.count() * 4 >= count * 3 && rises * 5 < count * 4) search.offer(clue, Shape::bytes);
}

void find_in_brackets(Search& search, const Clue& clue, size_t open) {
  const Haystack& text = search.text;
  const size_t first = text.skip(open + 1, kSpaces);
  if (is_digit(text[first])) return find_bytes(search, clue, open);
  if (text[open] == '{' && find_value_field(search, clue, first, text.size())) return;
  if (!find_key_as_user_member(search, clue, first)) find_members(search, clue, open);
}

// Some("..."), new String(Base64.decode("...")), []string{"..."}, Field(default="..."), (None, "...").
bool find_wrapped(Search& search, Clue clue, size_t at) {
  static constexpr ByteSet kCalleeChars = ByteSet::alnum_and("_.:[]! ");
  const Haystack& text = search.text;
  const size_t open = text.skip(at, kCalleeChars, 60);
  if (text[open] == '{' && contains(text[Span{at, open}], "[]")) {
    find_in_brackets(search, clue, open);
    return true;
  }
  if (text[open] != '(') return false;
  for (const std::string_view start : {"(default=", "(none, "}) {
    const auto value = text.has(open, start) ? read_quoted(text, open + start.size()) : std::nullopt;
    if (!value) continue;
    offer_literal(search, clue, value->span);
    return true;
  }
  const auto wrapped = read_wrapped_literal(text, text.has(at, "await ") ? at + 6 : at);
  if (!wrapped) return false;
  clue.meaning.hints.add_if(!wrapped->is_handed_on, Hint::inside_call);
  offer_literal(search, clue, wrapped->value.span);
  return true;
}

// Ruby's %q(...) and Perl's q{...}.
bool find_in_quote_operator(Search& search, const Clue& clue, size_t at) {
  static constexpr ByteSet kEnds(")}\r\n");
  const Haystack& text = search.text;
  const size_t size = text.has(at, "%q(") || text.has(at, "%q{") ? 3 : text.has(at, "q{") ? 2 : 0;
  if (size == 0 || search.file.syntax != Syntax::code) return false;
  offer_literal(search, clue, {at + size, text.until(at, kEnds)});
  return true;
}

// Where the lines after `at` stop being indented deeper than `indent`.
size_t end_of_block(const Haystack& text, size_t at, size_t indent) {
  constexpr int kMostLines = 8;
  for (int count = 0; count < kMostLines; ++count) {
    const size_t content = text.skip(at, kSpaces);
    if (content - text.until_back(content, kLineEnds) <= indent) break;
    at = text.until(content, kLineEnds);
  }
  return at;
}

// After "name:" or "name: |" in YAML, the value may stand on a line below.
void find_below(Search& search, Clue clue, size_t at) {
  const Haystack& text = search.text;
  size_t begin = text.skip(at, kSpaces);
  const size_t indent = clue.name.begin - text.until_back(clue.name.begin, kLineEnds);
  const bool is_item = text.has(begin, "- ");
  const size_t end = end_of_block(text, at, is_item && indent > 0 ? indent - 1 : indent);
  // In notes, nothing is indented.
  if (end == at && search.file.syntax == Syntax::unknown && clue.meaning.is_password()) {
    clue.footing = Footing::loose;
  } else if (end == at || find_value_field(search, clue, begin, end)) {
    return;
  }
  if (is_item) begin += 2;
  if (const size_t colon = text.skip(begin, kNameChars);
      text[colon] == ':' && ends_with(text[clue.name], "passwords")) {
    if (describes_secret(text[Span{begin, colon}])) return;
    begin = text.skip(colon + 1, kBlanks);
    clue.footing = Footing::loose;
  }
  const auto value = read_word(text, begin);
  if (!value || !text.ends_line(value->next) || text[value->span.end - 1] == ':') return;
  if (is_item) clue.meaning = clue.meaning.at_most(Promise::token);
  offer_literal(search, clue, value->span);
}

// A formatter or a backslash has put the value on the line after its operator.
void find_on_next_line(Search& search, Clue clue, size_t line_end) {
  const Haystack& text = search.text;
  const size_t begin = text.skip(line_end, kSpaces);
  // An INI file goes on in a line that is indented.
  const bool is_continued =
      text[line_end - 1] == '\\' || (search.file.has_extension({"ini", "cfg"}) && is_blank(text[begin - 1]) &&
                                     text.until_back(clue.name.begin, kLineEnds) == clue.name.begin);
  if (const auto value = read_quoted(text, begin)) {
    if (text[value->next] != ':') offer_literal(search, clue, value->span);
  } else if (search.file.syntax == Syntax::code) {
    // In Python, "if token:" has a statement below it.
    const bool starts_block = text[text.skip_back(line_end, kBlanks) - 1] == ':' && search.file.has_extension({"py"});
    if (!starts_block && !find_fallback(search, clue, begin)) find_wrapped(search, clue, begin);
  } else if (const auto word = is_continued ? read_bare(text, begin, kSpaces) : std::nullopt) {
    const bool is_next_setting = text[word->span].find('=') < word->span.size() - 2;
    if (text.ends_line(word->next) && !is_next_setting) offer_literal(search, clue, word->span);
  }
}

// In code, a comment may end the line before the value.
size_t skip_comment(const Search& search, size_t at) {
  const size_t begin = search.text.skip(at, kBlanks);
  const bool is_comment = search.text.has(begin, "// ") || search.text.has(begin, "# ");
  return is_comment && search.file.syntax == Syntax::code ? search.text.until(begin, kLineEnds) : at;
}

// One word on a line of its own, between triple quotes.
bool find_in_long_quotes(Search& search, const Clue& clue, size_t at) {
  static constexpr ByteSet kMargin(" \t\r\n\\");
  static constexpr ByteSet kEnds(" \t\r\n\\\"'");
  const Haystack& text = search.text;
  if (!text.has(at, "\"\"\"") && !text.has(at, "'''")) return false;
  if (!text.ends_line(at + (text[at + 3] == '\\' ? 4 : 3))) return false;
  const auto value = read_bare(text, text.skip(at + 3, kMargin), kEnds);
  if (value && text.after(text.skip(value->next, kMargin), 3) == text.after(at, 3))
    offer_literal(search, clue, value->span);
  return true;
}

// Past a tag or an anchor that leaves the value as it is.
size_t skip_yaml_tag(const Haystack& text, size_t at) {
  const bool is_anchor = text[at] == '&' && text[text.skip(at + 1, kNameChars)] == ' ';
  if (!is_anchor && !text.has(at, "!!str ") && !text.has(at, "!unsafe ")) return at;
  return text.skip(text.until(at, kBlanks), kBlanks);
}

// In `user, password = "ann", "..."` the second name takes the second value.
bool is_second_of_two(const Haystack& text, Span name) {
  return text.has_before(name.begin, ", ") && text.has(name.end, " ") &&
         text.starts_line(text.skip_back(name.begin - 2, kNameChars));
}

}  // namespace

void offer_literal(Search& search, Clue clue, Span value) {
  const Haystack& text = search.text;
  const std::string_view name = text[clue.name];
  if (ends_with(name, "authorization") && find_after_scheme(search, clue.name, value.begin)) return;
  for (const std::string_view scheme : kValueSchemes) {
    if (text[value].starts_with(scheme)) value.begin += scheme.size();
  }
  clue.value = value;
  if (find_template_default(search, clue)) return;
  const bool is_login = ends_with_any(name, kLoginEndings) || text.has_before(clue.name.begin, "user/") ||
                        text.has_before(clue.name.begin, "username/") || text.has_before(clue.name.begin, "login/");
  if (is_login && name != "oauth" && (find_encoded_login(search, clue) || find_plain_login(search, clue))) return;
  search.offer(clue);
}

void find_value(Search& search, const Clue& clue, size_t at) {
  static constexpr ByteSet kBlockMarks("|>-+\\(");
  const Haystack& text = search.text;
  size_t begin = skip_yaml_tag(text, text.skip(at, kBlanks));
  if (find_in_long_quotes(search, clue, begin)) return;
  if (const size_t end = skip_comment(search, text.skip(begin, kBlockMarks, 2)); text.ends_line(end)) {
    const bool is_yaml = text[clue.name.end] == ':' && search.file.syntax != Syntax::code && text[end - 1] != '\\';
    return is_yaml ? find_below(search, clue, end) : find_on_next_line(search, clue, end);
  }
  if (text.has(begin, "<<\"")) begin += 2;  // Erlang's binaries.
  if (const size_t open = begin + quote_size(text, begin); text[open] == '{' || text[open] == '[') {
    const bool is_structure = open == begin && search.file.syntax == Syntax::code && text[open + 1] != ']';
    if (is_structure || quote_size(text, text.skip(open + 1, kSpaces)) > 0) return find_in_brackets(search, clue, open);
  }
  if (auto value = read_quoted(text, begin)) {
    if (text[value->next] == ',' && is_second_of_two(text, clue.name)) {
      value = read_quoted(text, text.skip(value->next + 1, kBlanks)).value_or(*value);
    }
    // What is appended to a password is only a piece of it.
    if (text.has_before(at, "+=") && value->span.size() < 12) return;
    if (value->span.size() < 8 && (text.has(value->next, " + ") || text.has(value->next, ".join("))) return;
    if (!closes_string(text, clue.name, *value)) offer_literal(search, clue, value->span);
    return;
  }
  if (quote_size(text, begin) > 0 || find_in_quote_operator(search, clue, begin)) return;
  if (find_fallback(search, clue, begin) || find_wrapped(search, clue, begin)) return;
  if (ends_with(text[clue.name], "authorization") && find_after_scheme(search, clue.name, begin)) return;
  // "NAME= other" sets NAME to nothing.
  const bool is_empty = begin > at && text[clue.name.end] == '=' && !search.file.is_settings;
  if (!is_empty) find_bare_value(search, clue, begin);
}

}  // namespace uscan::detect::passwords
