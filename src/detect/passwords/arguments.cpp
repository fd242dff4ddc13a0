#include "arguments.h"

#include "knowledge.h"

namespace uscan::detect::passwords {
namespace {

// The comma or bracket that ends the argument that `at` is `depth` brackets deep in, if it comes soon.
size_t skip_argument(const Haystack& text, size_t at, int depth) {
  for (const size_t stop = std::min(text.size(), at + kNear); at < stop && text[at] != ';'; ++at) {
    const char c = text[at];
    if (c == '(' || c == '[' || c == '{') ++depth;
    if (depth == 0 && (c == ',' || c == ')')) break;
    if (c == ')' || c == ']' || c == '}') --depth;
  }
  return at;
}

// Base64.getDecoder().decode, []byte, String::from, b64!.
size_t skip_callee(const Haystack& text, size_t at) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_.:[]!$&*\\");
  constexpr size_t kLongestCallee = 60;
  const size_t end = text.skip(at, kChars, kLongestCallee);
  return text.has(end, "().") ? text.skip(end + 2, kChars, kLongestCallee) : end;
}

bool hands_on(std::string_view callee) {
  callee = callee.substr(callee.find_last_of(".:") + 1);
  std::string_view first = callee;
  // getString("name") looks something up, but getBytes("text") does not.
  if (kReadingVerbs.has(take_word(first)) && !ends_with_any(callee, {"bytes", "binary", "parse"})) return false;
  std::string_view last;
  for (auto word = take_word(callee); !word.empty(); word = take_word(callee)) last = word;
  return kWrapperWords.has(last);
}

}  // namespace

std::optional<WrappedLiteral> read_wrapped_literal(const Haystack& text, size_t at) {
  constexpr int kMostCalls = 4;
  for (int calls = 0; calls < kMostCalls; ++calls) {
    if (text.has(at, "new ")) at += 4;
    const Span callee{at, skip_callee(text, at)};
    if (text[callee.end] != '(') break;
    at = text.skip(callee.end + 1, kSpaces);
    if (text.has(at, "base64encoded: ")) at = text.skip(text.until(at, kBlanks), kBlanks);  // Swift's label.
    if (const auto value = read_quoted(text, at))
      return WrappedLiteral{*value, callee.size() == 0 || hands_on(text[callee])};
  }
  return std::nullopt;
}

std::optional<Value> read_literal(const Haystack& text, size_t at) {
  if (const auto value = read_quoted(text, at)) return value;
  const auto wrapped = read_wrapped_literal(text, at);
  return wrapped && wrapped->is_handed_on ? std::optional(wrapped->value) : std::nullopt;
}

Arguments read_arguments(const Haystack& text, size_t open) {
  Arguments arguments;
  for (size_t at = open; arguments.count < arguments.literals.size(); ++arguments.count) {
    if (text[at] != (at == open ? '(' : ',')) break;
    at = text.skip(at + 1, kSpaces);
    if (text[at] == ')') break;
    int depth = 0;
    if (const auto value = read_literal(text, at)) {
      const std::string_view calls = text[Span{at, value->span.begin}];
      depth = static_cast<int>(std::ranges::count(calls, '(') - std::ranges::count(calls, ')'));
      at = text.skip(value->next, kSpaces);
      const bool is_whole = text[at] == ',' || text[at] == ')' || text[value->next] == '.';
      arguments.is_literal[arguments.count] = is_whole;
      if (is_whole) arguments.literals[arguments.count] = value->span;
    }
    at = skip_argument(text, at, depth);
  }
  return arguments;
}

}  // namespace uscan::detect::passwords
