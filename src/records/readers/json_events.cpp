#include "readers/json_events.h"

#include <utility>

#include "quoting.h"
#include "text.h"

namespace uscan::records {

JsonEvent JsonEvents::next(const View& view) {
  static constexpr ByteSet kMarks("{}[]\",");
  constexpr size_t kLongestKey = 256;
  const std::string_view text = view.text;
  if (!is_in_long_string_ && !kMarks.has(text.front())) return {.used = until(text, 0, kMarks)};
  const std::string_view key = std::exchange(has_key_, false) ? std::string_view(key_) : "";
  if (!is_in_long_string_ && text.front() != '"') {
    if (text.front() == ',') return {.used = skip(text, 1, kSpaces)};
    const bool opens = text.front() == '{' || text.front() == '[';
    return {opens ? JsonEvent::Kind::open : JsonEvent::Kind::close, 1, key};
  }

  const StringEnd end = find_string_end(text, is_in_long_string_ ? 0 : 1, '"', Escapes::backslash, view.is_last);
  if (std::exchange(is_in_long_string_, !end.is_closed) || !end.is_closed) {
    return {.used = end.is_closed ? end.at + 1 : end.at};
  }
  const std::string_view stored = text.substr(1, end.at - 1);
  const size_t next = skip(text, end.at + 1, kSpaces);
  if (char_at(text, next) != ':') {
    return {JsonEvent::Kind::string, next, key, stored, unquote(stored, '"', Escapes::backslash, scratch_)};
  }
  key_ = stored.substr(0, kLongestKey);
  has_key_ = true;
  return {.used = skip(text, next + 1, kSpaces)};
}

}  // namespace uscan::records
