#pragma once

#include <string_view>

#include "uscan/base/ascii.h"
#include "uscan/detect/prefilter.h"

namespace uscan::detect {

inline constexpr ByteSet kWordChars = ByteSet::alnum_and("_");
inline constexpr ByteSet kBase64Chars = ByteSet::alnum_and("+/");
inline constexpr ByteSet kQuotes("\"'`");

inline constexpr ByteSet kTokenChars = [] {
  ByteSet set;
  for (char c = 0; c < 0x7F; ++c) {
    if (is_token_char(c)) set.add(c);
  }
  return set;
}();

inline bool splits_word(std::string_view text, size_t at) {
  return at > 0 && at < text.size() && kWordChars.has(text[at]) && kWordChars.has(text[at - 1]);
}

// Where the members of `set` that start at `from` end, or `limit`.
inline size_t skip_forward(std::string_view text, size_t from, const ByteSet& set, size_t limit = SIZE_MAX) {
  limit = std::min(limit, text.size());
  while (from < limit && set.has(text[from])) ++from;
  return from;
}

// Where the members of `set` that end at `from` start, or `limit`.
inline size_t skip_back(std::string_view text, size_t from, const ByteSet& set, size_t limit = 0) {
  while (from > limit && set.has(text[from - 1])) --from;
  return from;
}

}  // namespace uscan::detect
