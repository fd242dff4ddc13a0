#include "finders.h"

// Most names stand in text that only uses them. A few bytes after one tell, before it is taken apart. In code, a value
// that counts is in a string, an array of bytes or a comment.
namespace uscan::detect::passwords {
namespace {

// Whether the string that opens at `at` is neither empty nor a range of versions.
bool is_filled_string(const Haystack& text, size_t at) {
  const char first = text[at + 1];
  if (first == text[at]) return text[at + 2] == first;
  return (first != '^' && first != '~') || !is_digit(text[at + 2]) || text[at + 3] != '.';
}

// Whether the expression at `at` holds a string or a list, or goes on below.
bool holds_literal(const Haystack& text, size_t at) {
  static constexpr ByteSet kStops("\"'`{[,;}\r\n");
  static constexpr ByteSet kUnfinished("=:(>\\|?");
  const size_t stop = text.until(at, kStops);
  const char c = text[stop];
  if (kQuotes.has(c)) return is_filled_string(text, stop);
  if (c == ',') return text.has_before(stop, "(none");
  if (c == '{') return !text.has(at, "function(");
  return c == '[' || (kLineEnds.has(c) && kUnfinished.has(text[text.skip_back(stop, kBlanks) - 1]));
}

// Nobody writes `this.name=` or `e.name=` inside a string, so what follows is an expression.
bool is_member(const Haystack& text, Span name) {
  return text[name.begin + 1] == '.' || (text[name.begin + 4] == '.' && text.has(name.begin, "this"));
}

// After the quote that closes a name.
bool may_follow_string(const Haystack& text, Span name) {
  const char sign = text[name.end + 1];
  if (sign != ':' && sign != ',') return true;
  const size_t next = text.skip(name.end + 2, kBlanks);
  const char before = text[name.begin - 1];
  if (sign == ':') return holds_literal(text, next) && (before != '/' || text[next] != '{');
  if (text.has(next, "value:")) return holds_literal(text, next + 6);
  // The last word of a sentence or a path names nothing, unless a labelled argument follows or the path is a secret's.
  return (before != ' ' && before != '/') || is_alpha(text[next]) || start_of_store_path(text, name) < name.begin;
}

// `word` follows the name after a blank: a type, an operator such as `or`, or the rest of a sentence.
bool may_follow_word(const Haystack& text, Span name, size_t word) {
  static constexpr ByteSet kTypeChars = ByteSet::alnum_and("_.<>[]()&?|: ");
  static constexpr ByteSet kMentionChars = ByteSet::alnum_and("_-+/=.");
  const size_t end = text.skip(word, kMentionChars, kShortestMention);
  if (end - word == kShortestMention || text.has(word, "is ") || text.has(word, "is:")) return true;
  if (text[end] == ' ' && (kQuotes.has(text[end + 1]) || text.has(word, "for "))) return true;
  const size_t sign = text.skip(word, kTypeChars, 32);
  if (text[sign] == '=') return holds_literal(text, sign + 1) || text[name.begin - 1] == '<';
  const bool has_prefix = kQuotes.has(text[end]) && end - word <= 2;  // L"...", E'...'
  return has_prefix || text[sign] == '\'' || text[name.begin - 1] == '<' || text.has_before(name.begin, "\\set ") ||
         text[name].ends_with("passwd");
}

bool may_lead_to_literal(const Haystack& text, Span name) {
  static constexpr ByteSet kStops("\"'`\n;");
  static constexpr ByteSet kUnfinished("=({},\\|?");
  static constexpr ByteSet kOperatorStarts("=|?.");
  const char follower = text[name.end];
  if (text[name.begin] == '-' || follower == '>') return true;
  if (follower == '=' || follower == ':') return !is_member(text, name) || holds_literal(text, name.end + 1);
  if (kQuotes.has(follower)) return may_follow_string(text, name);
  const size_t next = text.skip(name.end, kBlanks);
  const char c = text[next];
  if (is_alnum(c)) return may_follow_word(text, name, next);
  if (c == '=' && text.has(next, "= %q")) return true;
  if (c == '|' || c == '?') return holds_literal(text, next);
  if (c == '(' && is_digit(text[next + 1]) && text[name.end] == '(') return false;
  if (c == '\\' && text.ends_line(next + 1)) return kQuotes.has(text[text.skip(next + 1, kSpaces)]);
  if (kLineEnds.has(c)) return kOperatorStarts.has(text[text.skip(next, kSpaces)]);
  const size_t stop = text.until(next, kStops);
  if (kQuotes.has(text[stop])) return true;
  // The clearest names are worth a look in comments, and before an expression that goes on below.
  if (c == '=' && ends_with_any(text[name], {"password", "secret"})) return true;
  if (c == '=' && text[stop] == '\n' && kOperatorStarts.has(text[text.skip(stop, kSpaces)])) return true;
  if (c == '=' || c == ':' || c == '(' || c == '[') return kUnfinished.has(text[text.skip_back(stop, kSpaces) - 1]);
  return text.has(next, "{ get;") || text.has(name.end, ") values") || text.has_before(name.begin, "equals(");
}

}  // namespace

bool may_lead_to_value(const Search& search, Span name) {
  // The last bytes start a wide colon and two Chinese words for "is".
  static constexpr ByteSet kFollowers("=:\"'`\\&()[]{}<>|?!,*+% \t\r\n\xEF\xE4\xE6");
  const Haystack& text = search.text;
  const char follower = text[name.end];
  if (kFollowers.has(follower) &&
      (search.file.syntax != Syntax::code || is_foreign(follower) || may_lead_to_literal(text, name))) {
    return true;
  }
  return follows_compared_string(text, name);
}

}  // namespace uscan::detect::passwords
