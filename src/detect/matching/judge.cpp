#include "judge.h"

#include <algorithm>
#include <stdexcept>

#include "byte_classes.h"
#include "digests.h"

namespace uscan::detect {
namespace {

using rules::Allowlist;
using rules::Pattern;
using rules::Rule;

// How much of a long line an allowlist sees here, on each side of the match.
constexpr size_t kLineReach = 512;

std::string with_lf_line_ends(std::string_view text) {
  std::string result;
  for (size_t cr = text.find("\r\n"); cr != std::string_view::npos; cr = text.find("\r\n")) {
    result += text.substr(0, cr);
    text.remove_prefix(cr + 1);
  }
  return result += text;
}

std::string_view target_of(const Allowlist& list, const Match& match, std::string_view text) {
  if (list.regex_target == Allowlist::Target::secret) return match.secret;
  Span span{match.match_begin, match.match_end};
  if (list.regex_target == Allowlist::Target::line) {
    while (span.begin > back_from(match.match_begin, kLineReach) && text[span.begin - 1] != '\n') --span.begin;
    while (span.end < std::min(text.size(), match.match_end + kLineReach) && text[span.end] != '\n') ++span.end;
  }
  return text.substr(span.begin, span.size());
}

bool holds_dummy(const Rule& rule, std::string_view secret) {
  return std::any_of(rule.dummies.begin(), rule.dummies.end(),
                     [&](const std::string& dummy) { return secret.find(dummy) != std::string_view::npos; });
}

// The keywords of a built-in rule on names are the endings that its regex allows, which spares most files the regex.
bool has_ending_of(const Rule& rule, std::string_view path) {
  if (!rule.built_in || rule.keywords.empty()) return true;
  return std::any_of(rule.keywords.begin(), rule.keywords.end(), [&](const std::string& ending) {
    return !path.empty() && to_lower(path.back()) == to_lower(ending.back()) &&
           equal_ignoring_case(path.substr(back_from(path.size(), ending.size())), ending);
  });
}

void apply(const Verdict& verdict, Match& match) {
  match.checksum = verdict.checksum;
  match.confidence = verdict.confidence.value_or(match.confidence);
}

}  // namespace

void Judge::start(const Text& text, std::vector<Candidate>& out) {
  text_ = text;
  out_ = &out;
  ++text_number_;
}

RuleWork* Judge::hit(RuleNumber rule) {
  RuleWork& work = work_[rule];
  if (work.text_number != text_number_) {
    const std::string& path = index_.rules()[rule].path;
    work.text_number = text_number_;
    work.applies = path.empty() || is_found(path, text_.path);
    work.resume = 0;
    work.last_failure = 0;
    work.close_failures = 0;
  }
  if (!work.applies) return nullptr;
  ++work.hits;
  return &work;
}

std::optional<Span> Judge::search(RuleNumber rule, Span window, Pattern::Start start) {
  ++work_[rule].confirmations;
  std::string_view match;
  if (!pattern_of(rule).match(text(), window.begin, std::min(window.end, text().size()), start, {&match, 1})) {
    return std::nullopt;
  }
  const size_t begin = match.data() - text().data();
  return Span{begin, begin + match.size()};
}

size_t Judge::next_start(RuleNumber rule, Span window) {
  auto& range = work_[rule].first_bytes;
  if (!range) range = pattern_of(rule).first_byte_range();
  const auto [least, most] = *range;
  for (size_t at = window.begin; at < window.end; ++at) {
    const auto byte = static_cast<uint8_t>(text()[at]);
    if (byte >= least && byte <= most && !splits_word(text(), at)) return at;
  }
  return window.end;
}

// Groups are asked for only now, because RE2 finds them far more slowly than it finds a match.
Span Judge::secret_in(RuleNumber rule, Span match) {
  const Pattern& pattern = pattern_of(rule);
  if (pattern.group_count() == 0) return match;
  groups_.assign(pattern.group_count() + 1, {});
  pattern.match(text(), match.begin, match.end, Pattern::Start::whole, groups_);
  const uint32_t chosen = index_.rules()[rule].secret_group;
  const auto is_filled = [](std::string_view group) { return !group.empty(); };
  const auto group =
      chosen > 0 ? groups_.begin() + chosen : std::find_if(groups_.begin() + 1, groups_.end(), is_filled);
  if (group == groups_.end()) return match;
  if (group->empty()) return {match.end, match.end};
  const size_t begin = group->data() - text().data();
  return {begin, begin + group->size()};
}

void Judge::submit(RuleNumber rule, Span match, Span secret, rules::Confidence ceiling) {
  if (secret.begin >= secret.end) return;
  const Rule& given = index_.rules()[rule];
  if (given.built_in && lies_in_digest(text(), match)) return;
  Match found{.rule = &given,
              .begin = secret.begin,
              .end = secret.end,
              .match_begin = match.begin,
              .match_end = match.end,
              .secret = with_lf_line_ends(text().substr(secret.begin, secret.size())),
              .confidence = given.confidence};
  add(rule, std::move(found), ceiling);
}

void Judge::submit(Match match) {
  const auto rule = static_cast<RuleNumber>(match.rule - index_.rules().data());
  if (hit(rule) != nullptr) add(rule, std::move(match), rules::Confidence::high);
}

void Judge::try_name(RuleNumber rule) {
  const Rule& given = index_.rules()[rule];
  if (given.skip_report || !has_ending_of(given, text_.path) ||
      (!given.path.empty() && !is_found(given.path, text_.path)))
    return;
  const Check check = index_.check_of(rule);
  const Verdict verdict = check != nullptr ? check(text()) : Verdict{};
  if (verdict.rejected) return;
  Match match{.rule = &given, .confidence = given.confidence};
  apply(verdict, match);
  const bool allowed = !given.built_in && any_accepts(given.allowlists, match);
  out_->push_back({std::move(match), allowed ? Standing::allowed : Standing::normal});
  ++work_[rule].hits;
  ++work_[rule].matches;
}

const Pattern& Judge::pattern_of(RuleNumber rule) {
  const Pattern*& pattern = work_[rule].pattern;
  if (pattern == nullptr) pattern = &compiled(index_.rules()[rule].regex);
  return *pattern;
}

const Pattern& Judge::compiled(const std::string& regex) {
  if (const auto known = patterns_.find(regex); known != patterns_.end()) return known->second;
  Result<Pattern> pattern = Pattern::compile(regex);
  // The rules room has compiled every regex that it hands out, so this is a caller's bug and not bad input.
  if (!pattern) throw std::invalid_argument(pattern.error().message);
  return patterns_.emplace(regex, std::move(*pattern)).first->second;
}

bool Judge::is_found(const std::string& regex, std::string_view text) { return compiled(regex).found_in(text); }

// Commits are unknown here, so that criterion is never met.
bool Judge::accepts(const Allowlist& list, const Match& match) {
  const std::string_view target = target_of(list, match, text());
  size_t unmet = list.commits.empty() ? 0 : 1;
  size_t met = 0;
  const auto test = [&](const std::vector<std::string>& entries, auto fits) {
    if (!entries.empty()) ++(std::any_of(entries.begin(), entries.end(), fits) ? met : unmet);
  };
  test(list.paths, [&](const std::string& regex) { return is_found(regex, text_.path); });
  test(list.regexes, [&](const std::string& regex) { return is_found(regex, target); });
  test(list.stopwords,
       [&](const std::string& word) { return find_ignoring_case(match.secret, word) != std::string_view::npos; });
  return met > 0 && (unmet == 0 || !list.needs_all);
}

bool Judge::any_accepts(const std::vector<Allowlist>& lists, const Match& match) {
  return std::any_of(lists.begin(), lists.end(), [&](const Allowlist& list) { return accepts(list, match); });
}

// Nothing if it is no match after all.
std::optional<Standing> Judge::standing_of(RuleNumber number, Match& match) {
  const Rule& rule = *match.rule;
  const Check check = index_.check_of(number);
  const Verdict verdict = check != nullptr ? check(match.secret) : Verdict{};
  // A user's regex means just what it says, and the detector weighs placeholders itself.
  const bool may_be_typed =
      rule.built_in && rule.anchor != rules::Anchor::detector && verdict.checksum != Checksum::valid;
  if (holds_dummy(rule, match.secret) || (may_be_typed && is_placeholder_token(match.secret))) {
    return rule.generic ? std::nullopt : std::optional(Standing::sample);
  }
  if (verdict.rejected || (rule.entropy > 0 && entropy(match.secret) <= rule.entropy)) return std::nullopt;
  if (any_accepts(rule.exceptions, match)) return std::nullopt;
  apply(verdict, match);
  // Whoever allows a built-in rule's finding does not want it back under another id, so those keep their rank.
  return !rule.built_in && any_accepts(rule.allowlists, match) ? Standing::allowed : Standing::normal;
}

void Judge::add(RuleNumber rule, Match match, rules::Confidence ceiling) {
  const std::optional<Standing> standing = standing_of(rule, match);
  if (!standing) return;
  if (*standing != Standing::sample) ++work_[rule].matches;
  match.confidence = std::min(match.confidence, ceiling);
  out_->push_back({std::move(match), *standing});
}

}  // namespace uscan::detect
