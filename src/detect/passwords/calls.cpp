#include "arguments.h"
#include "finders.h"
#include "lexer.h"

namespace uscan::detect::passwords {
namespace {

// The argument after the name, or one that is marked as the value: default="...", with: "...".
std::optional<Value> read_next_argument(const Haystack& text, size_t comma) {
  const size_t at = text.skip(comma + 1, kSpaces);
  if (const auto value = read_literal(text, text.has(at, "<<") ? at + 2 : at)) return value;
  const std::string_view line = text.line_after(at, 80);
  for (const std::string_view mark : kValueMarks) {
    const size_t found = line.find(mark);
    if (found < line.find(')')) return read_quoted(text, at + found + mark.size());
  }
  return std::nullopt;
}

// put("password", "..."), define('API_KEY', '...'), ["--token", "..."], {password, "..."}, strcmp(password, "...").
bool find_pair(Search& search, Span name, Meaning meaning) {
  static constexpr ByteSet kObjectChars = ByteSet::alnum_and("_.:$&'\"");
  static constexpr ByteSet kOpeners("\"'\\:#$ \t\r\n");
  const Haystack& text = search.text;
  const size_t comma = name.end + quote_size(text, name.end);
  if (text[comma] != ',') return false;
  const auto value = read_next_argument(text, comma);
  if (!value) return true;
  const bool is_marked = contains_any(text[Span{comma, value->span.begin}], kValueMarks);
  // A formatter leaves a comma after the last argument.
  const bool is_last = text[value->next] == ',' && text[text.skip(value->next + 1, kSpaces)] == ')';
  const char after = is_last ? ')' : text[text.skip(value->next, kBlanks)];
  size_t open = text.skip_back(name.begin, kOpeners) - 1;
  // The name may come second, after the object to set it on.
  const bool is_second = text[open] == ',';
  if (is_second) open = text.skip_back(open, kObjectChars, 40) - 1;
  const std::string_view callee = text.word_before(text[open] == '(' ? open : open + 1);
  const bool is_bare = comma == name.end && text[name.begin - 1] != ':';
  if (is_marked || (is_bare && text[open] == '{' && (after == '}' || after == '>'))) {
    search.offer({name, value->span, meaning});
  } else if (text[name.begin] == '-') {
    if (text[value->span.begin] != '-' && after != ':') search.offer({name, value->span, meaning, Footing::loose});
  } else if (is_bare) {
    const bool is_option = ends_with_any(text[name], kPasswordOptions);
    const bool is_constant = is_upper(text[name.end - 1]) && after == ')' && callee == "put";
    if (is_option || ((is_constant || starts_with(callee, "str")) && meaning.is_password())) {
      offer_literal(search, {name, {}, Promise::password, Footing::loose}, value->span);
    }
  } else if (callee == "String" || callee == "StringVar" ||
             ((after == ')' || text.ends_line(value->next)) && has_word(callee, kPairVerbs))) {
    // The first two are Go's flags.
    offer_literal(search, {name, {}, meaning, is_second ? Footing::loose : Footing::plain}, value->span);
  } else if (meaning.names_secret() && (text[open] == '(' || text[open] == '{') && (after == ')' || after == '}')) {
    const bool is_entry = text[open] == '{' && search.file.has_extension({"cs", "cpp", "cc"});  // Of a dictionary.
    search.offer({name, value->span, is_entry ? meaning : meaning.at_most(Promise::token), Footing::loose});
  }
  return true;
}

}  // namespace

bool find_in_call(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  if (text[name.end] == '{') {
    if (const auto value = read_quoted(text, name.end + 1)) search.offer({name, value->span, meaning});
    return true;
  }
  if (text[name.end] != '(') return find_pair(search, name, meaning);
  std::string_view method = method_of(text[name]);
  if (!meaning_of(method).may_name_secret() || kReadingVerbs.has(take_word(method))) return true;
  const Arguments arguments = read_arguments(text, name.end);
  if (arguments.count != 1) return true;
  if (arguments.is_literal[0]) {
    offer_literal(search, {.name = name, .meaning = meaning}, arguments.literals[0]);
  } else if (const auto wrapped = read_wrapped_literal(text, name.end + 1)) {
    search.offer({name, wrapped->value.span, meaning.with(Hint::inside_call)});
  }
  return true;
}

}  // namespace uscan::detect::passwords
