#include "search.h"

#include <algorithm>

#include "classify.h"
#include "words.h"

namespace uscan::detect::passwords {
namespace {

// A plain word is a password in the company of the rest of a login, and otherwise often the name of something.
bool has_login_nearby(const Source& text, size_t at) {
  return contains_any(text.around(at, kNear), {"user", "login", "host", "mail", "database", "account"});
}

// Cloud services call the UUID that makes a request safe to repeat a token.
bool is_request_id(std::string_view name) {
  return contains(name, "request") || name == "ClientToken" || name == "--client-token";
}

// gorm:gorm@host and `-u zabbix -pzabbix` are what a throwaway service is set up with.
bool repeats_user(const Source& text, Span value) {
  const std::string_view before = text.line_before(value.begin, 60);
  const size_t at = before.rfind(text[value]);
  if (at == before.npos) return false;
  const bool is_pair = before.substr(at + value.size()) == ":";
  return is_pair || ends_with_any(before.substr(0, at), {"-u", "-u ", "user=", "username="});
}

// What a mere `key` is when it is no secret: a PGP key's id or fingerprint, a short digest, a cache's key.
bool is_lookup_key(std::string_view value) {
  static constexpr ByteSet kFingerprintDigits("0123456789ABCDEF");
  if (value.size() == 40 && consists_of(value, kFingerprintDigits)) return true;
  if (value.size() <= 20 && std::ranges::all_of(value, is_hex)) return true;
  return std::ranges::count(value, '-') >= 3 && std::ranges::none_of(value, is_upper);
}

}  // namespace

void Search::offer(const Clue& clue) {
  const std::string_view value = text[clue.value];
  if (clue.role < Role::key || may_be_generated(value)) offer(clue, shape_of(value));
}

void Search::offer(const Clue& clue, Shape shape) {
  if (shape == Shape::none) return;
  if (clue.role == Role::key && shape == Shape::random && is_lookup_key(text[clue.value])) shape = Shape::short_random;
  if (shape == Shape::uuid && is_request_id(text[clue.name])) return;
  if (shape == Shape::word && repeats_user(text, clue.value)) shape = Shape::stock;
  if (!purpose_) purpose_ = purpose_of_file(path_);
  // Unlike `pass` and `pwd`, these names mean nothing else. Manuals fill them with any word.
  const bool is_spelt_out = shape == Shape::word && clue.value.size() > 4 && *purpose_ != Purpose::sample &&
                            ends_with_any(text[clue.name], {"password", "passphrase"});
  const bool has_support =
      is_spelt_out || (shape > Shape::tagged && shape < Shape::stock && has_login_nearby(text, clue.value.begin));
  const auto confidence = confidence_of({shape, clue.role, clue.footing, *purpose_, has_support});
  if (!confidence) return;
  const Kind kind = clue.kind ? *clue.kind : classify(*this, clue, shape);
  const rules::Rule* rule = rules_[static_cast<size_t>(kind)];
  if (rule == nullptr) return;
  out_.push_back({.rule = rule,
                  .begin = clue.value.begin,
                  .end = clue.value.end,
                  .match_begin = std::min(clue.name.begin, clue.value.begin),
                  .match_end = clue.value.end,
                  .secret = std::string(text[clue.value]),
                  .confidence = std::min(*confidence, rule->confidence)});
}

void Search::offer(const Field& field, Evidence evidence, Kind kind) {
  if (!purpose_) purpose_ = purpose_of_file(path_);
  evidence.purpose = *purpose_;
  const auto confidence = confidence_of(evidence);
  const rules::Rule* rule = rules_[static_cast<size_t>(kind)];
  if (!confidence || rule == nullptr) return;
  out_.push_back({.rule = rule,
                  .begin = field.begin,
                  .end = field.end,
                  .match_begin = field.begin,
                  .match_end = field.end,
                  .secret = field.unquoted.value_or(std::string(text[Span{field.begin, field.end}])),
                  .confidence = std::min(*confidence, rule->confidence)});
}

}  // namespace uscan::detect::passwords
