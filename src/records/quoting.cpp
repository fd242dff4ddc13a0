#include "quoting.h"

#include <optional>

#include "text.h"
#include "uscan/base/unicode.h"

namespace uscan::records {
namespace {

// `escape` is what follows a backslash. Returns how much of it was used.
size_t append_escaped(std::string_view escape, std::string& out) {
  constexpr std::string_view kLetters = "bfnrt";
  constexpr std::string_view kControls = "\b\f\n\r\t";
  if (escape.front() == 'u' && escape.size() > 4) {
    if (const std::optional<char32_t> code = parse_code_point(escape.substr(1, 4), 16)) {
      append_utf8(out, *code);
      return 5;
    }
  }
  const size_t letter = kLetters.find(escape.front());
  out += letter == std::string_view::npos ? escape.front() : kControls[letter];
  return 1;
}

}  // namespace

StringEnd find_string_end(std::string_view text, size_t from, char quote, Escapes escapes, bool is_last) {
  for (size_t at = from;;) {
    const size_t found = std::min(text.find(quote, at), text.size());
    size_t backslashes = 0;
    if (escapes == Escapes::backslash) {
      while (found - backslashes > at && text[found - backslashes - 1] == '\\') ++backslashes;
    }
    const bool is_escaped = backslashes % 2 == 1;
    if (found == text.size()) return {is_escaped && !is_last ? found - 1 : found, false};
    if (is_escaped) {
      at = found + 1;
    } else if (char_at(text, found + 1) == quote) {
      at = found + 2;
    } else {
      return {found, found + 1 < text.size() || is_last};
    }
  }
}

std::string_view unquote(std::string_view inside, char quote, Escapes escapes, std::string& scratch) {
  const auto is_escape = [&](char c) { return c == '\\' && escapes == Escapes::backslash; };
  if (std::ranges::none_of(inside, [&](char c) { return c == quote || is_escape(c); })) return inside;
  scratch.clear();
  for (size_t at = 0; at < inside.size();) {
    const char c = inside[at++];
    if (is_escape(c) && at < inside.size()) {
      at += append_escaped(inside.substr(at), scratch);
      continue;
    }
    scratch += c;
    if (c == quote && char_at(inside, at) == quote) ++at;
  }
  return scratch;
}

}  // namespace uscan::records
