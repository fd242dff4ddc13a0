#include "uscan/scan/match_memo.h"

#include <algorithm>

namespace uscan::scan {
namespace {

using detect::kLeftContext;
using detect::kRightContext;
using detect::Match;

constexpr size_t kMostRememberedMatches = 4096;
constexpr uint64_t kLongestSearch = uint64_t{512} << 10;
constexpr std::string_view kBom = "\xEF\xBB\xBF";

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

MatchMemo::MatchMemo(std::string path, std::string_view file)
    : path_(std::move(path)), file_(file), text_start_(file.starts_with(kBom) ? kBom.size() : 0) {}

void MatchMemo::take_over(const MatchMemo& other, uint64_t from, uint64_t to, uint64_t size) {
  if (other.path_ != path_) return;
  // An edge that both versions share is the same context too.
  const bool starts_both = from == 0 && to == 0 && size >= kBom.size();
  const bool ends_both = from + size == other.file_.size() && to + size == file_.size();
  const Stretch inner{starts_both ? 0 : from + kBom.size() + kLeftContext,
                      back_from(from + size, ends_both ? 0 : kRightContext)};
  for (const Stretch& known : other.known_.stretches) {
    const uint64_t begin = std::max(inner.begin, known.begin);
    const uint64_t end = std::min(inner.end, known.end);
    if (begin >= end) continue;
    const Stretch here{begin - from + to, end - from + to};
    const uint64_t searched_as_context =
        (here.begin > text_start_ ? kRightContext : 0) + (here.end < file_.size() ? kLeftContext : 0);
    if (end - begin <= searched_as_context) continue;
    settled_.stretches.push_back(here);
    append_moved(other.known_.matches, begin, end, here.begin, settled_.matches);
  }
}

std::span<const Match> MatchMemo::search(detect::Scanner& scanner, const detect::Text& text, const Chunk& chunk) {
  const Stretch own{chunk.position.offset, chunk.position.offset + (chunk.own_end - chunk.own_begin)};
  std::vector<Stretch>& known = known_.stretches;
  const bool goes_back = !known.empty() && own.begin < known.back().begin;
  if (goes_back || !is_own_text(text, chunk)) return scanner.scan(text);

  const bool may_hold_nul = text.may_hold_nul || text_start_ + text.bytes.size() < file_.size();
  if (known.empty() || known.back().end < own.begin) known.push_back({own.begin, own.begin});
  while (known.back().end < own.end) learn_more(scanner, own.end, may_hold_nul);
  found_.clear();
  append_moved(known_.matches, own.begin, own.end, chunk.own_begin, found_);
  if (known_.matches.size() > kMostRememberedMatches) forget_before(own.end);
  return found_;
}

// What was decompressed, decoded or extracted can come under the same path, so the bytes themselves are compared. And
// a text that is only a part of the file has edges of its own.
bool MatchMemo::is_own_text(const detect::Text& text, const Chunk& chunk) const {
  if (!text.fields.empty() || text.medium != detect::Medium::text || text.path != path_) return false;
  const uint64_t start = chunk.position.offset - chunk.own_begin;
  if (start < text_start_ || start > file_.size() || text.bytes.size() > file_.size() - start) return false;
  const bool lies_in_file = text.bytes.data() == file_.data() + start;
  if (!lies_in_file && !file_.substr(start).starts_with(text.bytes)) return false;
  const bool has_left_context = start == text_start_ || chunk.own_begin >= kLeftContext;
  const bool has_right_context =
      start + text.bytes.size() == file_.size() || text.bytes.size() - chunk.own_end >= kRightContext;
  return has_left_context && has_right_context;
}

// A search may go past `up_to` to the end of a change, which saves reading the context at the chunk's edge twice.
void MatchMemo::learn_more(detect::Scanner& scanner, uint64_t up_to, bool may_hold_nul) {
  uint64_t& done = known_.stretches.back().end;
  const auto next = std::ranges::upper_bound(settled_.stretches, done, {}, &Stretch::end);
  const bool has_next = next != settled_.stretches.end();
  if (has_next && next->begin <= done) {
    append_moved(settled_.matches, done, next->end, done, known_.matches);
    bytes_settled_ += next->end - done;
    done = next->end;
    return;
  }
  const uint64_t end = std::min(has_next ? next->begin : file_.size(), std::max(up_to, done + kLongestSearch));
  const uint64_t start = std::max(text_start_, back_from(done, kLeftContext));
  const std::span<const Match> matches = scanner.scan(
      {.bytes = file_.substr(start, end + kRightContext - start), .path = path_, .may_hold_nul = may_hold_nul});
  append_moved(matches, done - start, end - start, done, known_.matches);
  done = end;
}

void MatchMemo::forget_before(uint64_t offset) {
  known_.stretches = {{offset, known_.stretches.back().end}};
  known_.matches.erase(known_.matches.begin(), std::ranges::lower_bound(known_.matches, offset, {}, &Match::begin));
}

}  // namespace uscan::scan
