#include "finders.h"
#include "lexer.h"

// Checking a password against a literal gives it away. `name == "..."` in a program reads as an assignment does;
// these are the forms of shells, and those that put the literal first.
namespace uscan::detect::passwords {
namespace {

// The name with the signs and quotes that make it a variable: "${name}", $name, "%name%".
Span variable_around(const Haystack& text, Span name) {
  Span variable = name;
  const size_t brace = text.has(name.end, ":-}") ? name.end + 2 : name.end;
  if (text[brace] == '}' && text.has_before(name.begin, "${")) {
    variable = {name.begin - 2, brace + 1};
  } else if (text[name.end] == '%' && text[name.begin - 1] == '%') {
    variable = {name.begin - 1, name.end + 1};
  } else if (text.has_before(name.begin, "$env:")) {
    variable.begin -= 5;
  } else if (text[name.begin - 1] == '$') {
    --variable.begin;
  }
  const bool is_quoted = text[variable.begin - 1] == '"' && text[variable.end] == '"';
  return is_quoted && variable.begin < name.begin ? Span{variable.begin - 1, variable.end + 1} : variable;
}

// Outside a shell's test, one = assigns.
bool compares(const Haystack& text, std::string_view sign, size_t at) {
  return sign != "=" || contains_any(text.line_before(at, 80), {"[ ", "test "});
}

// The string of "..." == variable; empty if there is none.
Span string_before(const Haystack& text, Span variable) {
  static constexpr ByteSet kSignEnds("=qe");
  const size_t end = text.skip_back(variable.begin, kBlanks);
  if (!kSignEnds.has(text[end - 1])) return {};
  for (std::string_view sign : kComparisons) {
    sign = trim(sign);
    if (!text.has_before(end, sign)) continue;
    const size_t close = text.skip_back(end - sign.size(), kBlanks) - 1;
    if (!kQuotes.has(text[close]) || !compares(text, sign, close)) break;
    const Span string{text.until_back(close, kQuotes), close};
    return text[string.begin - 1] == text[close] ? string : Span{};
  }
  return {};
}

std::optional<Value> word_after(const Haystack& text, Span variable) {
  const size_t at = text.skip(variable.end, kBlanks);
  for (const std::string_view sign : kComparisons) {
    if (!text.has(at, sign)) continue;
    return compares(text, sign, at) ? read_word(text, text.skip(at + sign.size(), kBlanks)) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

bool follows_compared_string(const Haystack& text, Span name) {
  const size_t sign = name.begin - (text[name.begin - 1] == '$' ? 3 : 2);
  return text[sign] == '=' && string_before(text, variable_around(text, name)).size() > 0;
}

bool find_comparison(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  const Span variable = variable_around(text, name);
  Span value = string_before(text, variable);
  if (value.size() == 0 && variable.begin < name.begin) {
    const auto word = word_after(text, variable);
    if (word && (word->is_quoted || search.file.syntax != Syntax::code)) value = word->span;
  }
  if (value.size() > 0) search.offer({name, value, meaning});
  return value.size() > 0;
}

}  // namespace uscan::detect::passwords
