#include "glued.h"

#include "../matching/byte_classes.h"
#include "../matching/tokens.h"
#include "lengths.h"
#include "uscan/detect/checks.h"

namespace uscan::detect {
namespace {

using Start = rules::Pattern::Start;

// Few tokens are longer, and a keyword that repeats in one long word must not have it read again and again.
constexpr size_t kLongestGlued = 2048;
constexpr size_t kSampleSize = 16;

bool fails_as_random(std::string_view text) {
  static const Check kRandom = find_check("random");
  return kRandom(text).rejected;
}

// Generated text changes between lower case, capitals and digits about every other character, and names far less.
bool changes_often(std::string_view text) {
  const auto kind_of = [](char c) { return is_digit(c) ? 0 : is_lower(c) ? 1 : 2; };
  size_t changes = 0;
  for (size_t at = 1; at < text.size(); ++at) changes += kind_of(text[at]) != kind_of(text[at - 1]) ? 1 : 0;
  return changes * 10 >= text.size() * 3;
}

// Text in one case can only show it by its digits.
bool looks_generated(std::string_view body) {
  if (body.size() < kSampleSize || fails_as_random(body)) return false;
  const bool has_lower = std::ranges::any_of(body, is_lower);
  if (has_lower && std::ranges::any_of(body, is_upper)) return changes_often(body);
  return std::ranges::count_if(body, is_digit) >= (has_lower ? 2 : 1);
}

// Long base64 and hex spell every short prefix sooner or later.
bool follows_blob(std::string_view text, size_t at) {
  if (at - skip_back(text, at, kBase64Chars, back_from(at, kSampleSize)) < kSampleSize) return false;
  const std::string_view before = text.substr(at - kSampleSize, kSampleSize);
  return changes_often(before) && !fails_as_random(before);
}

// A table of names, such as a processor's instructions, says the same again and again. Padding does not count.
bool repeats_itself(std::string_view token) {
  constexpr size_t kLongestJudged = 64;
  constexpr size_t kPiece = 6;
  if (token.size() > kLongestJudged) return false;
  for (size_t at = 0; at + 2 * kPiece <= token.size(); ++at) {
    const std::string_view piece = token.substr(at, kPiece);
    const bool is_padding = std::ranges::count(piece, piece[kPiece / 2]) > 2;
    if (!is_padding && token.find(piece, at + kPiece) != std::string_view::npos) return true;
  }
  return false;
}

// C++ keeps the mangled names of types among its constants: some capitals that tell the kind, then a name's length.
bool is_in_mangled_name(std::string_view text, size_t at) {
  constexpr size_t kLongestHead = 1024;
  const size_t begin = skip_back(text, at, kWordChars, back_from(at, kLongestHead));
  const std::string_view head = text.substr(begin, at - begin);
  const size_t length = head.find_first_not_of("_ZNKPSt");
  if (length == std::string_view::npos || !is_digit(head[length])) return false;
  return head.substr(0, length).find_first_of("ZNS") != std::string_view::npos;
}

// With no boundary to vouch for it, the token itself has to.
bool stands_out(Judge& judge, RuleNumber rule, Span match, Span secret, size_t keyword_size) {
  const std::string_view text = judge.text();
  const Check check = judge.index().check_of(rule);
  if (check != nullptr && check(text.substr(secret.begin, secret.size())).checksum == Checksum::valid) return true;
  const std::string_view body =
      text.substr(match.begin + keyword_size, std::min(match.size() - keyword_size, size_t{32}));
  return looks_generated(body) && !repeats_itself(text.substr(match.begin, match.size())) &&
         !follows_blob(text, match.begin) && !is_in_mangled_name(text, match.begin);
}

size_t size_of_keyword(const rules::Rule& rule, std::string_view text) {
  size_t size = 0;
  for (const std::string& keyword : rule.keywords) {
    if (text.starts_with(keyword)) size = std::max(size, keyword.size());
  }
  return size;
}

// Some regexes ask for a boundary themselves. Their token is taken to be as short as it may be, which is its usual
// size.
void confirm_guarded(Judge& judge, RuleNumber rule, RuleWork& work, size_t keyword) {
  constexpr size_t kLongestGuarded = 128;
  const rules::Rule& given = judge.index().rules()[rule];
  const std::string_view text = judge.text();
  const size_t body = keyword + size_of_keyword(given, text.substr(keyword));
  if (!given.regex.ends_with("|$)") || !looks_generated(text.substr(body, kSampleSize)) || follows_blob(text, keyword))
    return;
  const size_t last = skip_forward(text, body, kTokenChars, keyword + kLongestGuarded);
  for (size_t end = body + kSampleSize; end <= last; ++end) {
    std::string_view match;
    if (!work.pattern->match(text.substr(0, end), keyword, end, Start::whole, {&match, 1})) continue;
    work.resume = end;
    return judge.submit(rule, {keyword, end}, {keyword, end}, rules::Confidence::medium);
  }
}

}  // namespace

void confirm_glued(Judge& judge, RuleNumber rule, size_t keyword, std::string_view stored) {
  RuleWork* work = judge.hit(rule);
  if (work == nullptr || keyword < work->resume) return;
  const std::string_view text = judge.text();
  const std::optional<size_t> length = stored.empty() ? std::nullopt : stated_length(stored, keyword);
  std::optional<Span> match;
  if (length && keyword + *length <= text.size())
    match = judge.search(rule, {keyword, keyword + *length}, Start::whole);
  const bool is_measured = match.has_value();
  if (!is_measured) {
    match = judge.search(rule, {keyword, keyword + kLongestGlued}, Start::at_begin);
    if (!match) return confirm_guarded(judge, rule, *work, keyword);
    const bool is_glued = splits_word(text, keyword) || splits_word(text, match->end);
    if (!is_glued || match->size() == kLongestGlued) return confirm_prefix(judge, rule, keyword);
  }
  const Span secret = judge.secret_in(rule, *match);
  const size_t keyword_size = size_of_keyword(judge.index().rules()[rule], text.substr(keyword, match->size()));
  if (!is_measured && !stands_out(judge, rule, *match, secret, keyword_size)) {
    return confirm_prefix(judge, rule, keyword);
  }
  work->resume = match->end;
  judge.submit(rule, *match, secret);
}

}  // namespace uscan::detect
