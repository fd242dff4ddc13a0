// A wrong pairing can make a live credential look dead, and trying each can lock an account. So one is chosen, by
// layout: the fewest lines away, within one record. A bare list has no records to go by,
//
//     id 1 / secret 1 / id 2 / secret 2        secret 1 is a line from both ids,
//
// but whichever kind leads the list leads each pair.
#include "pairing.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "uscan/base/ascii.h"

namespace uscan::issuers {
namespace {

constexpr size_t kMostLinesApart = 16;
constexpr size_t kLinesPerBorder = 3;
constexpr size_t kLongList = 16;  // Its start may be out of sight.

struct Candidate {
  std::string_view value;
  size_t distance;  // In lines.
  bool is_before;
  size_t gap;  // In bytes.
};

std::vector<std::string_view> values_in(std::string_view text, const Part& part) {
  std::vector<std::string_view> values;
  std::array<std::string_view, 2> groups;
  for (size_t at = 0;
       at < text.size() && part.in_text.match(text, at, text.size(), rules::Pattern::Start::anywhere, groups);) {
    const std::string_view value = groups[1];
    if (!part.unless || !part.unless->found_in(value)) values.push_back(value);
    at = value.end() - text.begin();
  }
  return values;
}

// What ends a record in JSON, INI, YAML, XML or code: a closing bracket, an empty line, a section or an item.
size_t borders_in(std::string_view text) {
  size_t borders = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '}' || text.substr(at).starts_with("],") || text.substr(at).starts_with("),")) ++borders;
    if (text[at] != '\n') continue;
    const std::string_view next = text.substr(std::min(text.find_first_not_of(" \t\r", at + 1), text.size()));
    if (next.starts_with('\n') || next.starts_with('[') || next.starts_with("- ")) ++borders;
  }
  return borders;
}

void add_candidates(std::string_view text, bool is_before, const Part& part, std::vector<Candidate>& candidates) {
  for (const std::string_view value : values_in(text, part)) {
    const std::string_view between =
        is_before ? std::string_view(value.end(), text.end()) : std::string_view(text.begin(), value.begin());
    const size_t lines = std::ranges::count(between, '\n');
    if (lines > kMostLinesApart) continue;
    candidates.push_back({value, lines + kLinesPerBorder * borders_in(between), is_before, between.size()});
  }
}

// Where the first value of the finding's own kind stands in `text`. Undescribed, any word of its length is one.
size_t first_of_own_kind(std::string_view text, const model::Finding& finding, const Part* own) {
  static constexpr ByteSet kInWord = ByteSet::alnum_and("+/_-");
  if (own != nullptr) {
    const std::vector<std::string_view> values = values_in(text, *own);
    return values.empty() ? text.size() : values.front().begin() - text.begin();
  }
  for (size_t begin = 0, end = 0; begin < text.size(); begin = ++end) {
    while (end < text.size() && kInWord.has(text[end])) ++end;
    if (end - begin == finding.secret.size()) return begin;
  }
  return text.size();
}

}  // namespace

std::optional<Partner> find_partner(const Part& wanted, const model::Finding& finding, const Part* own) {
  const std::string_view before = finding.surroundings.before;
  std::vector<Candidate> candidates;
  add_candidates(before, true, wanted, candidates);
  add_candidates(finding.surroundings.after, false, wanted, candidates);
  std::erase_if(candidates, [&](const Candidate& one) { return one.value == finding.secret; });
  if (candidates.empty()) return std::nullopt;

  const std::vector<std::string_view> earlier = values_in(before, wanted);
  const bool partner_leads =
      !earlier.empty() && earlier.front().begin() < before.begin() + first_of_own_kind(before, finding, own);
  const auto order = [&](const Candidate& one) {
    return std::tuple(one.distance, one.is_before != partner_leads, one.gap);
  };
  const Candidate best = std::ranges::min(candidates, {}, order);
  const bool has_rival = std::ranges::any_of(candidates, [&](const Candidate& other) {
    const bool side_decides = other.is_before != best.is_before && earlier.size() < kLongList;
    return other.value != best.value && other.distance == best.distance && !side_decides;
  });
  return Partner{best.value, has_rival};
}

}  // namespace uscan::issuers
