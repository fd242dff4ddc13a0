#include "lexer.h"

namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kTokenChars = ByteSet::alnum_and("+/_-.");
constexpr ByteSet kContinuations("\\^`");

size_t prefix_size(const Haystack& text, size_t at) {
  static constexpr ByteSet kPrefixes("bBrRuUfLNE@");
  return text.skip(at, kPrefixes, 2) - at;
}

// Drops a final \n or \r\n, which belongs to the line rather than to the secret.
Span without_escaped_line_end(const Haystack& text, Span span) {
  for (const std::string_view escape : {"\\n", "\\r"}) {
    if (text[span].ends_with(escape)) span.end -= escape.size();
  }
  return span;
}

// A closing bracket is part of a value only if the value opened it.
bool is_trailing_punctuation(std::string_view value) {
  constexpr std::string_view kClosers = ")]}";
  constexpr std::string_view kOpeners = "([{";
  const char last = value.back();
  if (last == ',' || last == ';' || last == '\\') return true;
  const size_t bracket = kClosers.find(last);
  return bracket != std::string_view::npos && value.find(kOpeners[bracket]) == std::string_view::npos;
}

}  // namespace

size_t quote_size(const Haystack& text, size_t at) {
  static constexpr ByteSet kBackslash("\\");
  const char first = text[at];
  if (kQuotes.has(first)) return 1;
  if (first == '\\') {
    const size_t end = text.skip(at, kBackslash, 7);
    return text[end] == '"' || text[end] == '\'' ? end + 1 - at : 0;
  }
  if (first != '&') return 0;
  for (const std::string_view entity : {"&quot;", "&#34;", "&#39;", "&apos;"}) {
    if (text.has(at, entity)) return entity.size();
  }
  return 0;
}

// Counting quotes from the start of the line fails on long lines and on apostrophes. What stands before a quote
// tells well enough whether it opens a string.
char enclosing_quote(const Haystack& text, size_t at) {
  static constexpr ByteSet kStops("\"'`\r\n");
  static constexpr ByteSet kBeforeOpening("=(,:[{+>@$ \t\r\n");
  static constexpr ByteSet kAfterClosing(",)]};+:");
  char closed = 0;
  for (int quotes = 0; quotes < 8; ++quotes) {
    at = text.until_back(at, kStops, kLongestText);
    const char quote = text[--at];
    if (!kQuotes.has(quote)) return 0;
    if (closed != 0) {
      if (quote == closed) closed = 0;
      continue;
    }
    const size_t begin = text[at - 1] == '\\' || prefix_size(text, at - 1) > 0 ? at - 1 : at;
    if (kBeforeOpening.has(text[begin - 1]) && !kAfterClosing.has(text[text.skip(at + 1, kBlanks, 1)])) return quote;
    closed = quote;
  }
  return 0;
}

std::optional<Value> read_quoted(const Haystack& text, size_t at) {
  at += prefix_size(text, at);
  size_t size = quote_size(text, at);
  if (size == 0) return std::nullopt;
  if (size == 1 && text[at + 1] == text[at] && text[at + 2] == text[at]) size = 3;
  if (size == 1 && text.has(at, "``") && is_alnum(text[at + 2])) size = 2;  // reStructuredText.
  const std::string_view quote = text.after(at, size);
  const size_t begin = at + size;
  size_t end = text.skip(begin, kTokenChars, kLongestToken);
  for (const size_t stop = end + kLongestText; end < stop && !kLineEnds.has(text[end]); ++end) {
    if (text[end] == quote.front() && text.after(end, size) == quote) {
      return Value{without_escaped_line_end(text, {begin, end}), end + size, true};
    }
    if (text[end] == '\\' && !kLineEnds.has(text[end + 1])) ++end;
  }
  return std::nullopt;
}

std::optional<Value> read_bare(const Haystack& text, size_t at, const ByteSet& stops) {
  const size_t token_end = stops.has('/') ? at : text.skip(at, kTokenChars, kLongestToken);
  const size_t next = text.until(token_end, stops, kLongestText);
  if (!stops.has(text[next])) return std::nullopt;
  Span span{at, next};
  while (span.size() > 0 && is_trailing_punctuation(text[span])) --span.end;
  if (span.size() == 0) return std::nullopt;
  return Value{span, next, false};
}

std::optional<Value> read_word(const Haystack& text, size_t at) {
  static constexpr ByteSet kStops(" \t\r\n\"'`;|\\");
  return quote_size(text, at) > 0 ? read_quoted(text, at) : read_bare(text, at, kStops);
}

size_t skip_command_blanks(const Haystack& text, size_t at) {
  at = text.skip(at, kBlanks);
  return kContinuations.has(text[at]) && text.ends_line(at + 1) ? text.skip(at + 1, kSpaces) : at;
}

Span colon_field_of(const Haystack& text, Span line, size_t index) {
  size_t begin = line.begin;
  for (size_t at = line.begin; at <= line.end; ++at) {
    if (at < line.end && (text[at] != ':' || text[at - 1] == '\\')) continue;
    if (index-- == 0) {
      begin = text.skip(begin, kBlanks, at - begin);
      return text[begin] == '"' && at - begin >= 2 ? Span{begin + 1, at - 1} : Span{begin, at};
    }
    begin = at + 1;
  }
  return {};
}

Span command_before(const Haystack& text, size_t at) {
  static constexpr ByteSet kStops("\n|;");
  constexpr size_t kLongestCommand = 400;
  size_t begin = at;
  while (at - begin < kLongestCommand) {
    begin = text.until_back(begin, kStops, kLongestCommand - (at - begin));
    const size_t last = begin - (text[begin - 2] == '\r' ? 3 : 2);
    if (begin == 0 || text[begin - 1] != '\n' || !kContinuations.has(text[last])) break;
    begin = last;
  }
  return {begin, at};
}

}  // namespace uscan::detect::passwords
