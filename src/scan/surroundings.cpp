#include "uscan/scan/surroundings.h"

#include <algorithm>

#include "uscan/base/ascii.h"

namespace uscan::scan {
namespace {

using detect::Match;

static_assert(kSurroundingsSize < detect::kMaxContextDistance, "or the chunk size would change what is seen");

std::string decoded_text(std::string_view text, size_t begin, size_t end, std::span<const Match> matches) {
  std::string out;
  const auto first = std::ranges::lower_bound(matches, begin, {}, &Match::begin);
  for (auto match = first; match != matches.end() && match->begin < end; ++match) {
    if (match->encodings.empty() || match->end > end) continue;
    if (match->begin > begin) out += text.substr(begin, match->begin - begin);
    out.append(" ").append(match->secret) += ' ';
    begin = std::max(begin, match->end);
  }
  return out += text.substr(begin, end - begin);
}

}  // namespace

model::Surroundings make_surroundings(std::string_view text, std::span<const Match> matches, size_t index) {
  // The stump of a longer word must not pass for a whole value.
  static constexpr ByteSet kInValue = ByteSet::alnum_and("+/-_.@");
  const Match& match = matches[index];
  size_t begin = match.begin - std::min(match.begin, kSurroundingsSize);
  size_t end = std::min(text.size(), match.end + kSurroundingsSize);
  while (begin > 0 && begin < match.begin && kInValue.has(text[begin - 1])) ++begin;
  while (end < text.size() && end > match.end && kInValue.has(text[end])) --end;
  return {decoded_text(text, begin, match.begin, matches), decoded_text(text, match.end, end, matches)};
}

}  // namespace uscan::scan
