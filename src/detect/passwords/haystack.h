#pragma once

#include <algorithm>
#include <string_view>

#include "uscan/base/ascii.h"

namespace uscan::detect::passwords {

struct Span {
  size_t begin = 0;
  size_t end = 0;
  size_t size() const { return end - begin; }
};

inline constexpr ByteSet kBlanks(" \t");
inline constexpr ByteSet kSpaces(" \t\r\n");
inline constexpr ByteSet kLineEnds("\r\n");
inline constexpr ByteSet kQuotes("\"'`");
inline constexpr ByteSet kWordChars = ByteSet::alnum_and("_");
inline constexpr ByteSet kNameChars = ByteSet::alnum_and("_-.");

// How far a look along a line goes unless told otherwise.
inline constexpr size_t kNear = 160;

// The text under search. Every walk has a limit, which keeps time linear, and both edges read as line ends, so that
// no finder checks bounds or can tell where a chunk was cut.
class Haystack {
 public:
  explicit Haystack(std::string_view bytes) : bytes_(bytes) {}

  size_t size() const { return bytes_.size(); }
  char operator[](size_t at) const { return at < size() ? bytes_[at] : '\n'; }
  std::string_view operator[](Span span) const { return after(span.begin, span.size()); }

  std::string_view after(size_t at, size_t count) const { return bytes_.substr(std::min(at, size()), count); }
  std::string_view before(size_t at, size_t count) const { return (*this)[Span{at - std::min(at, count), at}]; }
  std::string_view around(size_t at, size_t count) const { return (*this)[Span{at - std::min(at, count), at + count}]; }

  // These two ignore case; `word` is in lower case.
  bool has(size_t at, std::string_view word) const {
    for (const char c : word) {
      if (to_lower((*this)[at++]) != c) return false;
    }
    return true;
  }
  bool has_before(size_t at, std::string_view word) const { return at >= word.size() && has(at - word.size(), word); }

  size_t skip(size_t at, const ByteSet& set, size_t limit = kNear) const { return forward<true>(at, set, limit); }
  size_t until(size_t at, const ByteSet& set, size_t limit = kNear) const { return forward<false>(at, set, limit); }
  size_t skip_back(size_t at, const ByteSet& set, size_t limit = kNear) const { return back<true>(at, set, limit); }
  size_t until_back(size_t at, const ByteSet& set, size_t limit = kNear) const { return back<false>(at, set, limit); }

  std::string_view line_before(size_t at, size_t limit = kNear) const {
    return (*this)[Span{until_back(at, kLineEnds, limit), at}];
  }
  std::string_view line_after(size_t at, size_t limit = kNear) const {
    return (*this)[Span{at, until(at, kLineEnds, limit)}];
  }
  std::string_view line_around(size_t at, size_t limit = kNear) const {
    return (*this)[Span{until_back(at, kLineEnds, limit), until(at, kLineEnds, limit)}];
  }

  // The word that ends at `at`, or before the blanks there.
  std::string_view word_before(size_t at) const {
    const size_t end = skip_back(at, kBlanks);
    return (*this)[Span{skip_back(end, kWordChars), end}];
  }

  bool starts_line(size_t at) const { return kLineEnds.has((*this)[skip_back(at, kBlanks) - 1]); }
  bool ends_line(size_t at) const { return kLineEnds.has((*this)[skip(at, kBlanks)]); }

 private:
  template <bool kMember>
  size_t forward(size_t at, const ByteSet& set, size_t limit) const {
    const size_t stop = std::min(size(), at + limit);
    while (at < stop && set.has(bytes_[at]) == kMember) ++at;
    return at;
  }

  template <bool kMember>
  size_t back(size_t at, const ByteSet& set, size_t limit) const {
    const size_t stop = at - std::min(at, limit);
    while (at > std::max(stop, size()) && set.has('\n') == kMember) --at;
    if (at > size()) return at;
    while (at > stop && set.has(bytes_[at - 1]) == kMember) --at;
    return at;
  }

  std::string_view bytes_;
};

}  // namespace uscan::detect::passwords
