#include "uscan/scan/match_memo.h"

#include <algorithm>

namespace uscan::scan {
namespace {

using detect::kLeftContext;
using detect::kRightContext;
using detect::Match;

constexpr size_t kMostRememberedMatches = 4096;

uint64_t back_from(uint64_t at, uint64_t distance) { return at - std::min(at, distance); }

// Appends the matches that start in [begin, end), moved so that `begin` comes to lie at `to`.
void append_moved(std::span<const Match> matches, uint64_t begin, uint64_t end, uint64_t to, std::vector<Match>& out) {
  const auto first = std::ranges::lower_bound(matches, begin, {}, &Match::begin);
  for (auto match = first; match != matches.end() && match->begin < end; ++match) {
    Match& moved = out.emplace_back(*match);
    for (size_t* offset : {&moved.begin, &moved.end, &moved.match_begin, &moved.match_end}) {
      *offset = back_from(*offset + to, begin);
    }
  }
}

}  // namespace

void MatchMemo::take_over(const MatchMemo& other, uint64_t from, uint64_t to, uint64_t size) {
  if (other.path_ != path_) return;
  // An edge that both versions share is the same context too.
  const bool starts_both = from == 0 && to == 0;
  const bool ends_both = from + size == other.file_.size() && to + size == file_.size();
  const Stretch inner{starts_both ? 0 : from + kLeftContext, back_from(from + size, ends_both ? 0 : kRightContext)};
  for (const Stretch& known : other.known_.stretches) {
    const uint64_t begin = std::max(inner.begin, known.begin);
    const uint64_t end = std::min(inner.end, known.end);
    if (begin >= end) continue;
    settled_.stretches.push_back({begin - from + to, end - from + to});
    append_moved(other.known_.matches, begin, end, begin - from + to, settled_.matches);
  }
}

std::span<const Match> MatchMemo::search(detect::Scanner& scanner, const detect::Text& text, const Chunk& chunk) {
  const uint64_t offset = chunk.position.offset - chunk.own_begin;
  if (!is_own_text(text, offset)) return scanner.scan(text);
  const Stretch own{offset + chunk.own_begin, offset + chunk.own_end};
  const Stretch usable = part_with_context(own, {offset, offset + text.bytes.size()});

  found_.clear();
  uint64_t done = own.begin;
  for (const Stretch& settled : settled_.stretches) {
    const uint64_t begin = std::max(settled.begin, usable.begin);
    const uint64_t end = std::min(settled.end, usable.end);
    const uint64_t searched_as_context = (begin > done ? kRightContext : 0) + (end < own.end ? kLeftContext : 0);
    if (end <= begin + searched_as_context) continue;
    search_part(scanner, text, {done - offset, begin - offset});
    append_moved(settled_.matches, begin, end, begin - offset, found_);
    bytes_spared_ += end - begin - searched_as_context;
    done = end;
  }
  search_part(scanner, text, {done - offset, own.end - offset});
  remember(usable, offset);
  return found_;
}

// What was decompressed, decoded or extracted can come under the same path, so the bytes themselves are compared.
bool MatchMemo::is_own_text(const detect::Text& text, uint64_t offset) const {
  return text.fields.empty() && text.medium == detect::Medium::text && text.path == path_ && offset <= file_.size() &&
         file_.substr(offset).starts_with(text.bytes);
}

// All of `own`, unless the text stops short of an edge of the file, as it does after a BOM.
MatchMemo::Stretch MatchMemo::part_with_context(Stretch own, Stretch text) const {
  return {std::max(own.begin, text.begin == 0 ? 0 : text.begin + kLeftContext),
          std::min(own.end, back_from(text.end, text.end == file_.size() ? 0 : kRightContext))};
}

// `part` is in offsets of the text.
void MatchMemo::search_part(detect::Scanner& scanner, const detect::Text& text, Stretch part) {
  if (part.begin == part.end) return;
  const uint64_t start = back_from(part.begin, kLeftContext);
  detect::Text window = text;
  window.bytes = text.bytes.substr(start, part.end + kRightContext - start);
  append_moved(scanner.scan(window), part.begin - start, part.end - start, part.begin, found_);
}

void MatchMemo::remember(Stretch stretch, uint64_t offset) {
  std::vector<Stretch>& stretches = known_.stretches;
  const bool is_in_order = stretch.begin < stretch.end && (stretches.empty() || stretches.back().end <= stretch.begin);
  if (!is_in_order || known_.matches.size() + found_.size() > kMostRememberedMatches) return;
  append_moved(found_, stretch.begin - offset, stretch.end - offset, stretch.begin, known_.matches);
  if (!stretches.empty() && stretches.back().end == stretch.begin) {
    stretches.back().end = stretch.end;
  } else {
    stretches.push_back(stretch);
  }
}

}  // namespace uscan::scan
