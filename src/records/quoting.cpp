#include "quoting.h"

#include <charconv>
#include <optional>

#include "text.h"
#include "uscan/base/unicode.h"

namespace uscan::records {
namespace {

std::optional<char32_t> parse_code_point(std::string_view digits, int base) {
  uint32_t code = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code, base);
  const bool is_surrogate = code >= 0xD800 && code < 0xE000;
  if (error != std::errc() || end != digits.data() + digits.size() || code > 0x10FFFF || is_surrogate) {
    return std::nullopt;
  }
  return code;
}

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

std::optional<char32_t> character_of_entity(std::string_view name) {
  if (begins_with(name, "#x")) return parse_code_point(name.substr(2), 16);
  if (name.starts_with('#')) return parse_code_point(name.substr(1), 10);
  constexpr std::pair<std::string_view, char> kNamed[] = {{"amp", '&'},  {"lt", '<'},    {"gt", '>'},
                                                          {"quot", '"'}, {"apos", '\''}, {"nbsp", ' '}};
  for (const auto& [known, c] : kNamed) {
    if (name == known) return c;
  }
  return std::nullopt;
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

void append_without_entities(std::string_view text, std::string& out) {
  constexpr size_t kLongestName = 9;
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t size = text[at] == '&' ? text.substr(at + 1, kLongestName).find(';') : std::string_view::npos;
    const auto code = size == std::string_view::npos ? std::nullopt : character_of_entity(text.substr(at + 1, size));
    if (code) {
      append_utf8(out, *code);
      at += size + 1;
    } else {
      out += text[at];
    }
  }
}

}  // namespace uscan::records
