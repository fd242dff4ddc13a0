#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "uscan/base/ascii.h"
#include "uscan/detect/match.h"

// Small steps through a text. None goes out of bounds.
namespace uscan::records {

inline constexpr ByteSet kBlanks(" \t");
inline constexpr ByteSet kSpaces(" \t\r\n");
inline constexpr ByteSet kLineEnds("\r\n");

constexpr char char_at(std::string_view text, size_t at) { return at < text.size() ? text[at] : '\0'; }
constexpr std::string_view rest_of(std::string_view text, size_t at) { return text.substr(std::min(at, text.size())); }

constexpr size_t skip(std::string_view text, size_t at, const ByteSet& set) {
  while (at < text.size() && set.has(text[at])) ++at;
  return at;
}

constexpr size_t until(std::string_view text, size_t at, const ByteSet& set) {
  while (at < text.size() && !set.has(text[at])) ++at;
  return at;
}

// `text` without the members of `set` at its end.
constexpr std::string_view without_last(std::string_view text, const ByteSet& set) {
  while (!text.empty() && set.has(text.back())) text.remove_suffix(1);
  return text;
}

// The first line with its end: LF, CRLF or CR.
constexpr std::string_view first_line(std::string_view text) {
  if (const size_t end = text.find('\n'); end != std::string_view::npos) text = text.substr(0, end + 1);
  const size_t end = text.find('\r');
  return end == std::string_view::npos || char_at(text, end + 1) == '\n' ? text : text.substr(0, end + 1);
}

constexpr std::string_view last_line(std::string_view text) { return text.substr(text.rfind('\n') + 1); }

// These ignore case.
constexpr bool begins_with(std::string_view text, std::string_view word) {
  return equal_ignoring_case(text.substr(0, word.size()), word);
}
constexpr bool finishes_with(std::string_view text, std::string_view word) {
  return text.size() >= word.size() && equal_ignoring_case(text.substr(text.size() - word.size()), word);
}
constexpr bool is_any(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return equal_ignoring_case(text, word); });
}

// `value` is what the bytes from `begin` to `end` stand for. Undoing any quoting shortens them.
inline detect::Field make_field(std::string_view name, std::string_view value, size_t begin, size_t end,
                                detect::RecordKind record) {
  detect::Field field{.name = std::string(name), .begin = begin, .end = end, .record = record};
  if (value.size() != end - begin) field.unquoted = value;
  return field;
}

}  // namespace uscan::records
