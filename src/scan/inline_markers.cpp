#include "uscan/scan/inline_markers.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace uscan::scan {
namespace {

using detect::kMaxContextDistance;

// Every marker holds this word, so one search finds them all.
constexpr std::string_view kStem = "allow";

struct Spelling {
  std::string_view before;
  std::string_view after;
  bool covers_next_line;
};

// The longer of two that start alike comes first.
constexpr std::array<Spelling, 5> kSpellings = {{{"uscan:", "-next-line", true},
                                                 {"uscan:", "", false},
                                                 {"gitleaks:", "", false},
                                                 {"pragma: ", "list nextline secret", true},
                                                 {"pragma: ", "list secret", false}}};

size_t find_stem(std::string_view text, size_t from) {
  const void* found = ::memmem(text.data() + from, text.size() - from, kStem.data(), kStem.size());
  return found != nullptr ? static_cast<const char*>(found) - text.data() : std::string_view::npos;
}

}  // namespace

// Only the match's line and the one above, as far as they are in reach and have not been searched.
void InlineMarkers::search_around(const detect::Match& match) {
  size_t from = std::max(searched_, match.begin - std::min(match.begin, kMaxContextDistance));
  if (from < match.begin) {
    const std::string_view before = text_.substr(from, match.begin - from);
    const size_t line_end = before.rfind('\n');
    if (line_end != std::string_view::npos) from += before.substr(0, line_end).rfind('\n') + 1;
  }
  const std::string_view in_reach = text_.substr(0, match.end + kMaxContextDistance);
  if (from >= in_reach.size()) return;
  const std::string_view lines = in_reach.substr(0, in_reach.find('\n', std::max(from, match.begin)));
  searched_ = std::max(from, lines.size() - std::min(lines.size(), kStem.size() - 1));
  for (size_t at = find_stem(lines, from); at != std::string_view::npos; at = find_stem(lines, at + 1)) {
    const size_t end = at + kStem.size();
    const auto* spelling = std::ranges::find_if(kSpellings, [&](const Spelling& each) {
      return text_.substr(0, at).ends_with(each.before) && text_.substr(end).starts_with(each.after);
    });
    if (spelling == kSpellings.end()) continue;
    std::vector<Marker>& markers = spelling->covers_next_line ? next_line_ : this_line_;
    markers.push_back({at - spelling->before.size(), end + spelling->after.size()});
  }
}

bool InlineMarkers::cover(const detect::Match& match) {
  search_around(match);
  return is_on_its_line(match) || is_on_line_above(match);
}

bool InlineMarkers::is_one_line(size_t begin, size_t end) const {
  return text_.substr(begin, end - begin).find('\n') == std::string_view::npos;
}

bool InlineMarkers::is_on_its_line(const detect::Match& match) const {
  const auto after = std::ranges::lower_bound(this_line_, match.begin, {}, &Marker::begin);
  if (after != this_line_.end() && after->end <= match.end + kMaxContextDistance &&
      is_one_line(match.begin, after->begin)) {
    return true;
  }
  if (after == this_line_.begin()) return false;
  const size_t before = std::prev(after)->begin;
  return match.begin - before <= kMaxContextDistance && is_one_line(before, match.begin);
}

bool InlineMarkers::is_on_line_above(const detect::Match& match) const {
  const size_t reach = match.begin - std::min(match.begin, kMaxContextDistance);
  const auto first = std::ranges::lower_bound(next_line_, reach, {}, &Marker::begin);
  if (first == next_line_.end() || first->begin >= match.begin) return false;
  const size_t line_end = text_.substr(first->begin, match.begin - first->begin).rfind('\n');
  if (line_end == std::string_view::npos) return false;
  const auto after = std::ranges::lower_bound(next_line_, first->begin + line_end, {}, &Marker::begin);
  return is_one_line(std::prev(after)->begin, first->begin + line_end);
}

}  // namespace uscan::scan
