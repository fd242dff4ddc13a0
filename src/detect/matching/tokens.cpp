#include "tokens.h"

#include <algorithm>
#include <array>
#include <bit>

#include "byte_classes.h"

namespace uscan::detect {
namespace {

using Start = rules::Pattern::Start;

constexpr ByteSet kBodyChars = ByteSet::alnum_and("_-+/=.");

// How far before its keyword an `inside` or `run` match may start, and how far from its run the keyword may be.
constexpr size_t kTokenReach = 256;

// Whether `text` is the stuff of a base64 blob, as opposed to a path.
bool is_blob(std::string_view text) {
  constexpr ptrdiff_t kMinOfEachCase = 5;
  return skip_forward(text, 0, kBase64Chars) == text.size() &&
         std::count_if(text.begin(), text.end(), is_upper) >= kMinOfEachCase &&
         std::count_if(text.begin(), text.end(), is_lower) >= kMinOfEachCase &&
         std::count(text.begin(), text.end(), '/') <= 2;
}

// Long base64 spells every short prefix sooner or later, after one of its own '+' or '/'.
bool lies_in_blob(std::string_view text, Span match) {
  constexpr size_t kSampleSize = 24;
  const auto is_symbol = [](char c) { return c == '+' || c == '/'; };
  if (skip_forward(text, match.begin, kBase64Chars, match.end) != match.end) return false;
  return (match.begin >= kSampleSize && is_symbol(text[match.begin - 1]) &&
          is_blob(text.substr(match.begin - kSampleSize, kSampleSize))) ||
         (match.end + kSampleSize <= text.size() && text[match.end] == '+' &&
          is_blob(text.substr(match.end, kSampleSize)));
}

// The digits of %20 or %3D are not the start of the token that follows them.
bool splits_escape(std::string_view text, size_t at) {
  return at > 0 && text[at - 1] == '%' && (text[at] == '2' || text[at] == '3') && at + 1 < text.size() &&
         is_hex(text[at + 1]);
}

bool ends_inside_token(std::string_view text, Span match) {
  if (match.end == text.size() || !kWordChars.has(text[match.end])) return false;
  // A closing line of hyphens is a delimiter; one hyphen is base64url.
  const char last = text[match.end - 1];
  return kWordChars.has(last) || (last == '-' && !text.substr(0, match.end).ends_with("----"));
}

// A keyword that repeats inside one long token would have the regex read the same bytes once for each repeat.
// One search that is not anchored rules them all out together.
void skip_flood(Judge& judge, RuleNumber rule, RuleWork& work, size_t failure) {
  constexpr size_t kCloseDistance = 1024;
  constexpr unsigned kFloodSize = 8;
  work.close_failures = failure - work.last_failure < kCloseDistance ? work.close_failures + 1 : 0;
  work.last_failure = failure;
  if (work.close_failures < kFloodSize) return;
  if (skip_forward(judge.text(), failure, kBodyChars, failure + kTokenReach) < failure + kTokenReach) {
    work.close_failures = 0;
    return;
  }
  const std::optional<Span> next = judge.search(rule, {failure + 1, failure + 2 * kMaxSecretSize}, Start::anywhere);
  work.resume = std::min(next ? next->begin : SIZE_MAX, failure + kMaxSecretSize);
}

// Tries the regex at one offset.
void confirm_at(Judge& judge, RuleNumber rule, RuleWork& work, size_t begin) {
  const std::string_view text = judge.text();
  if (begin < work.resume || splits_word(text, begin) || splits_escape(text, begin)) return;
  work.resume = begin + 1;
  const size_t limit = begin + kMaxSecretSize;
  std::optional<Span> match = judge.search(rule, {begin, limit}, Start::at_begin);
  if (!match || match->size() == 0) return skip_flood(judge, rule, work, begin);
  if (match->end == limit && limit < text.size() && kBodyChars.has(text[limit])) {
    work.resume = skip_forward(text, limit, kBodyChars);
    return;
  }
  if (ends_inside_token(text, *match)) {
    // The regex may have preferred a short alternative to one that takes the whole token.
    match = judge.search(rule, {begin, skip_forward(text, match->end, kWordChars, limit)}, Start::whole);
    if (!match || ends_inside_token(text, *match)) return skip_flood(judge, rule, work, begin);
  }
  const Span secret = judge.secret_in(rule, *match);
  work.resume = std::max(work.resume, secret.end);
  if (!lies_in_blob(text, *match)) judge.submit(rule, *match, secret);
}

// Tries the regex wherever a word starts in the token that holds `keyword`, up to `last`.
void confirm_around(Judge& judge, RuleNumber rule, size_t keyword, size_t last) {
  RuleWork* work = judge.hit(rule);
  if (work == nullptr) return;
  const std::string_view text = judge.text();
  size_t begin = skip_back(text, keyword, kTokenChars, std::max(work->resume, back_from(keyword, kTokenReach)));
  while ((begin = judge.next_start(rule, {std::max(begin, work->resume), last + 1})) <= last) {
    confirm_at(judge, rule, *work, begin++);
  }
  work->resume = std::max(work->resume, last + 1);
}

bool has_run_without_slash(std::string_view run) {
  for (size_t slash = run.find('/'); slash < kMinRunSize; slash = run.find('/')) run.remove_prefix(slash + 1);
  return run.size() >= kMinRunSize;
}

// Summed over a short text, the low byte counts its capitals and the next its digits.
constexpr std::array<uint16_t, 256> kCapitalsAndDigits = [] {
  std::array<uint16_t, 256> weights{};
  for (char c = '0'; c <= 'Z'; ++c) weights[static_cast<uint8_t>(c)] = is_upper(c) ? 1 : is_digit(c) ? 0x100 : 0;
  return weights;
}();

// Most runs are paths and identifiers. Random text has many capitals, or a digit; and if it needs its slashes to be
// long enough, it is base64 and has some capitals too.
bool may_be_random(std::string_view run) {
  constexpr size_t kMaxPathSize = 60;
  if (run.size() > kMaxPathSize) return true;
  size_t sum = 0;
  for (const char c : run) sum += kCapitalsAndDigits[static_cast<uint8_t>(c)];
  const size_t capitals = sum & 0xFF;
  const bool has_digit = sum > 0xFF;
  return capitals * 4 >= run.size() || (has_digit && (capitals * 8 >= run.size() || has_run_without_slash(run)));
}

constexpr size_t kGroupSize = 8;

// Passes over the groups of bytes in which no keyword starts. Hashes and blobs make this the engine's hottest loop.
size_t skip_plain_groups(const RuleIndex& index, std::string_view text, Span span) {
  size_t at = span.begin;
  for (; at < span.end && at + kGroupSize < text.size(); at += kGroupSize) {
    uint64_t mask = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < kGroupSize; ++i) mask |= index.run_keyword_mask(text[at + i], text[at + i + 1]);
    if (mask != 0) break;
  }
  return at;
}

void confirm_run_keywords(Judge& judge, Span span) {
  const std::string_view text = judge.text();
  const RuleIndex& index = judge.index();
  const std::span<const Keyword> keywords = index.run_keywords();
  for (size_t at = span.begin; (at = skip_plain_groups(index, text, {at, span.end})) < span.end;) {
    for (const size_t end = std::min(at + kGroupSize, span.end); at < end; ++at) {
      uint64_t mask = index.run_keyword_mask(text[at], at + 1 < text.size() ? text[at + 1] : '\0');
      for (; mask != 0; mask &= mask - 1) {
        for (size_t i = std::countr_zero(mask); i < keywords.size(); i += 64) {
          if (text.substr(at).starts_with(keywords[i].text)) confirm_around(judge, keywords[i].rule, at, at);
        }
      }
    }
  }
}

}  // namespace

void confirm_prefix(Judge& judge, RuleNumber rule, size_t keyword) {
  if (RuleWork* work = judge.hit(rule)) confirm_at(judge, rule, *work, keyword);
}

void confirm_inside(Judge& judge, RuleNumber rule, size_t keyword) { confirm_around(judge, rule, keyword, keyword); }

void drop_digests(std::string_view text, std::vector<Run>& runs) {
  std::erase_if(runs, [&](const Run& run) {
    const std::string_view before = text.substr(0, run.begin);
    const size_t size = run.end - run.begin;
    return (size == 86 && before.ends_with("sha512-")) || (size == 64 && before.ends_with("sha384-")) ||
           (size == 43 && before.ends_with("sha256-")) || (size == 27 && before.ends_with("sha1-"));
  });
}

void confirm_runs(Judge& judge, std::span<const Run> runs) {
  const std::string_view text = judge.text();
  size_t searched = 0;
  for (const Run& run : runs) {
    if (!may_be_random(text.substr(run.begin, run.end - run.begin))) continue;
    for (const RuleNumber rule : judge.index().rules_for_every_run()) {
      confirm_around(judge, rule, run.begin, run.end - kMinRunSize);
    }
    const size_t begin = skip_back(text, std::max<size_t>(run.begin, searched), kTokenChars,
                                   std::max(searched, back_from(run.begin, kTokenReach)));
    searched = skip_forward(text, std::max<size_t>(run.end, searched), kTokenChars, run.end + kTokenReach);
    confirm_run_keywords(judge, {begin, searched});
  }
}

}  // namespace uscan::detect
