#include "arguments.h"
#include "finders.h"
#include "lexer.h"
#include "uscan/base/base64.h"

// What may stand between a name and its value.
namespace uscan::detect::passwords {
namespace {

constexpr size_t kNoOperator = 0;

struct Operator {
  std::string_view text;
  bool takes_bare_value = false;
};

// Longest first. Comparisons and fall-backs give a secret away as well as assignments do.
constexpr Operator kOperators[] = {
    {"==="},      {"!=="}, {"||="},     {"?\?="},    {"=="},           {"!="},       {":=", true}, {"=>", true},
    {"?=", true}, {"+="},  {"<-"},      {"->"},      {"||"},           {"??"},       {"?:"},       {"or "},
    {"to "},      {"eq "}, {"=", true}, {":", true}, {"\uFF1A", true}, {"是", true}, {"为", true},
};

// Past the quote and the bracket that close a name: ["name"], [:name], name[], getenv("name"), **name**.
size_t skip_name_closers(const Haystack& text, Span name) {
  static constexpr ByteSet kClosingBrace("}");
  static constexpr ByteSet kIndexChars = ByteSet::alnum_and("_ +");
  size_t at = name.end;
  if (const size_t size = quote_size(text, at)) {
    at += size;
    if (text.has(at, ").value =")) return at + 7;
    const size_t close = text.skip(at, kSpaces);
    if (text[close] == ']') return close + 1;
    return text[at] == ')' || text[at] == '}' ? at + 1 : at;
  }
  switch (text[at]) {
    case '*':
      return text[at + 1] == '*' ? at + 2 : at;
    case '?':
      return text.has(at, "?: ") ? at + 1 : at;
    case ']':
      return at + 1;
    case '}':
      // Perl's $hash{name}.
      return text[name.begin - 1] == '{' && is_word(text[name.begin - 2]) ? at + 1 : at;
    case ')':
      return text[name.begin - 1] == ':' || text.has(at, ") ==") ? at + 1 : at;
    case ' ':
      return text.has(at, " { get;") ? text.until(at, kClosingBrace, 32) + 1 : at;
    case ',':
      // Go's name, err := ...
      return text.has(at, ", _ :=") ? at + 3 : text.has(at, ", err :=") ? at + 5 : at;
    case '[': {
      const size_t end = text.skip(at + 1, kIndexChars, 32);
      return text[end] == ']' ? end + 1 : at;
    }
    default:
      return at;
  }
}

// Past blanks, and past a line end if the next line starts with an operator.
size_t skip_to_operator(const Search& search, size_t at) {
  const Haystack& text = search.text;
  at = text.skip(at, kBlanks);
  if (search.file.syntax != Syntax::code || !kLineEnds.has(text[at])) return at;
  const size_t next = text.skip(at, kSpaces);
  return text.has(next, "= ") || text.has(next, "|| ") || text.has(next, "?? ") ? next : at;
}

// Past the type and the = of "name: Type = " or "name Type = "; kNoOperator if that is not what follows.
size_t skip_typed_operator(const Search& search, size_t at) {
  static constexpr ByteSet kTypeChars = ByteSet::alnum_and("_.<>[]()&?|' ");
  const Haystack& text = search.text;
  const size_t end = text.skip(at, kTypeChars, 32);
  const size_t sign = text[end] == ':' ? end + 1 : skip_to_operator(search, end);
  if (text[sign] != '=' || !is_space(text[sign + 1]) || (text[end - 1] != ' ' && sign <= end + 1)) return kNoOperator;
  return contains_any(text[Span{at, end}], kTextTypes) ? sign + 1 : kNoOperator;
}

size_t skip_operator(const Search& search, Span name) {
  const Haystack& text = search.text;
  const size_t at = skip_to_operator(search, skip_name_closers(text, name));
  if (text.has(at, "::") || text.has(at, "://")) return kNoOperator;
  if (text.has(at, ":-") && text[name.begin - 1] == '{') return at + 2;
  if (text.has(name.end, "}  ") && search.file.has_extension({"robot", "resource"}) && text.starts_line(name.begin - 2))
    return name.end + 1;
  if (text.has(at, ":** ")) return at + 3;
  if (text.has(at - 2, ") { ") && quote_size(text, at + 2) > 0) return at + 1;  // Ruby's let(:name) { "..." }
  if (search.file.syntax != Syntax::config && (text[at] == ':' || is_alpha(text[at]))) {
    if (const size_t end = skip_typed_operator(search, text[at] == ':' ? at + 1 : at)) return end;
  }
  const char first = to_lower(text[at]);
  if ((first == '=' || first == ':') && text[at + 1] != '=' && text[at + 1] != '>') return at + 1;
  for (const Operator& candidate : kOperators) {
    if (candidate.text.front() != first || !text.has(at, candidate.text)) continue;
    if (candidate.text == "to " && quote_size(text, name.end) == 0) break;  // English rather than Kotlin.
    const size_t end = at + candidate.text.size();
    return candidate.takes_bare_value || read_literal(text, text.skip(end, kSpaces)) ? end : kNoOperator;
  }
  return kNoOperator;
}

// In `hidden ? "password" : "text"` the name is a value itself.
bool is_branch(const Haystack& text, Span name) {
  const size_t begin = name.begin - quote_size(text, name.begin - 1);
  return text.has_before(begin, "? ") || text.has_before(begin, "case ") ||
         (begin < name.begin && text[begin - 1] == '?');
}

// !PSK:!RC4 is a part of a list of ciphers.
bool is_struck_from_list(const Haystack& text, Span name) { return text.has_before(name.begin, ":!"); }

// "AWS::IAM::AccessKey": "..." says something about a type.
bool is_type_name(const Haystack& text, Span name) {
  return text.has_before(name.begin, "::") && kQuotes.has(text[name.end]);
}

// <li key="..."> tells elements apart.
bool is_element_key(const Haystack& text, Span name) {
  return text[name] == "key" && text[name.end] == '=' && text[name.begin - 1] == ' ' &&
         text[text.skip_back(name.begin - 1, kNameChars) - 1] == '<';
}

// env::var("NAME").unwrap_or("..."), ENV['NAME'].presence || '...', lookup('env', 'NAME') | default('...').
bool find_after_lookup(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  const size_t close = name.end + quote_size(text, name.end);
  if (close == name.end || (text[close] != ')' && text[close] != ']')) return false;
  const size_t end = text[close + 1] == ')' ? close + 2 : close + 1;
  const char next = text[text.skip(end, kSpaces)];
  return (next == '.' || next == '|') && find_fallback(search, {.name = name, .meaning = meaning}, end);
}

// LDIF writes `name:: VALUE` for a value in base64, and always does so for a password.
bool find_in_directory_entry(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  if (!text.has(name.end, ":: ") || !kLineEnds.has(text[name.begin - 1])) return false;
  const Span value{name.end + 3, text.until(name.end + 3, kLineEnds)};
  const std::optional<std::string> plain = decode_base64(text[value]);
  if (!plain || !std::ranges::all_of(*plain, [](char c) { return c >= ' ' && c < 0x7F; })) return false;
  search.offer({name, value, meaning}, *plain);
  return true;
}

}  // namespace

bool find_assignment(Search& search, Span name, Meaning meaning) {
  const size_t at = skip_operator(search, name);
  if (at == kNoOperator)
    return find_after_lookup(search, name, meaning) || find_in_directory_entry(search, name, meaning);
  if (is_element_key(search.text, name) || is_struck_from_list(search.text, name) || is_type_name(search.text, name))
    meaning = meaning.at_most(Promise::related);
  if (search.text[name.begin - 1] == ':' && contains(search.text.line_before(name.begin, 80), ":secretsmanager:"))
    return true;
  if (search.text[at - 1] != ':' || !is_branch(search.text, name))
    find_value(search, {.name = name, .meaning = meaning}, at);
  return true;
}

}  // namespace uscan::detect::passwords
