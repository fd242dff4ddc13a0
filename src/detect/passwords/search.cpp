#include "search.h"

#include <algorithm>
#include <charconv>

#include "classify.h"
#include "knowledge.h"
#include "look_alikes.h"
#include "names.h"
#include "shape.h"
#include "uscan/base/unicode.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kShortestUsual = 6;

// A plain word is a password in the company of the rest of a login, and otherwise often the name of something.
bool needs_company(Shape shape) { return kWeights.of(Hint::login_nearby, shape) != 0; }

// gorm:gorm@host and `-u zabbix -pzabbix` are what a throwaway service is set up with.
bool repeats_user(const Haystack& text, Span value) {
  const std::string_view before = text.line_before(value.begin, 60);
  const size_t at = before.rfind(text[value]);
  if (at == before.npos) return false;
  const bool is_pair = before.substr(at + value.size()) == ":";
  return is_pair || ends_with_any(before.substr(0, at), {"-u", "-u ", "user=", "username="});
}

// A PGP key's id or fingerprint, a short digest, a cache's key.
bool is_lookup_key(std::string_view value) {
  static constexpr ByteSet kFingerprintDigits("0123456789ABCDEF");
  if (value.size() == 40 && consists_of(value, kFingerprintDigits)) return true;
  if (value.size() <= 20 && std::ranges::all_of(value, is_hex)) return true;
  return std::ranges::count(value, '-') >= 3 && std::ranges::none_of(value, is_upper);
}

// Translations are written with \uXXXX for each letter beyond ASCII, which would read as generated.
std::string with_letters_unescaped(std::string_view value) {
  constexpr size_t kEscapeSize = 6;
  std::string plain;
  while (!value.empty()) {
    uint32_t code = 0;
    const std::string_view escape = value.substr(0, kEscapeSize);
    const bool is_escape = escape.size() == kEscapeSize && escape.starts_with("\\u") &&
                           std::from_chars(escape.begin() + 2, escape.end(), code, 16).ptr == escape.end() &&
                           code >= 0x80;
    if (is_escape) {
      append_utf8(plain, code);
    } else {
      plain += value.front();
    }
    value.remove_prefix(is_escape ? kEscapeSize : 1);
  }
  return plain;
}

bool is_in_list_of_digests(const Search& search, const Clue& clue) {
  if (search.file.is_lock && !clue.meaning.may_be_chosen()) return true;
  return may_be_digest(search.text[clue.value]) &&
         (search.file.is_lock || contains_any(search.text.before(clue.name.begin, kNear), kDigestHeadings));
}

// With the slash before it, if it is the end of a path or of an annotation's key: "src/token", checksum/secret.
std::string_view whole_name(const Haystack& text, Span name) {
  const bool ends_path = text[name.begin - 1] == '/' && is_word(text[name.begin - 2]) && text[name.end] != '=';
  return text[Span{name.begin - (ends_path ? 1 : 0), name.end}];
}

}  // namespace

void Search::offer(const Clue& clue, std::string_view plain) {
  if (!clue.meaning.names_secret() && !may_be_generated(plain)) return;
  std::string unescaped;
  if (plain.find("\\u") != plain.npos) plain = unescaped = with_letters_unescaped(plain);
  const Shape shape = shape_of(plain);
  if (!has_weight(shape, clue.meaning.promise)) return;
  Clue judged = clue;
  judged.meaning.hints.add(resemblances_of(plain));
  judged.meaning.hints.add_if(plain.size() < kShortestUsual, Hint::very_short);
  offer(judged, shape);
}

void Search::offer(const Clue& clue, Shape shape) {
  if (!has_weight(shape, clue.meaning.promise)) return;
  Meaning meaning = clue.meaning;
  meaning.hints.add(hints_of_place(clue, shape));
  const auto confidence = weigh(shape, meaning);
  if (confidence) report(clue.kind ? *clue.kind : classify(*this, clue, shape), *confidence, clue, text[clue.value]);
}

void Search::offer(const Field& field, Shape shape, Meaning meaning, Kind kind) {
  const Span value{field.begin, field.end};
  const auto confidence = has_weight(shape, meaning.promise) ? weigh(shape, meaning) : std::nullopt;
  if (confidence) report(kind, *confidence, {value, value}, field.unquoted ? *field.unquoted : text[value]);
}

Purpose Search::purpose() {
  if (!purpose_) purpose_ = purpose_of_file(path_);
  return *purpose_;
}

Hints Search::hints_of_place(const Clue& clue, Shape shape) {
  const std::string_view name = whole_name(text, clue.name);
  const std::string_view value = text[clue.value];
  // Where the place leaves no doubt, what introduced the value may be a whole line rather than a name.
  Hints hints = clue.footing == Footing::certain ? Hints() : hints_of_pair(name, clue.meaning.promise, value);
  hints.add_if(clue.footing == Footing::loose, Hint::loose_footing);
  hints.add_if(clue.footing == Footing::certain, Hint::certain_footing);
  hints.add_if(!clue.kind && is_in_list_of_digests(*this, clue), Hint::digest_name);
  hints.add_if(clue.meaning.promise == Promise::key && shape == Shape::random && is_lookup_key(value),
               Hint::lookup_key);
  if (!needs_company(shape)) return hints;
  if (shape == Shape::word && repeats_user(text, clue.value)) {
    hints.add(Hint::repeats_user);
    return hints;
  }
  // Manuals fill even the clearest name with any word.
  const bool is_spelt_out =
      shape == Shape::word && value.size() > 4 && purpose() != Purpose::sample && ends_with_any(name, kSpeltOutEndings);
  hints.add_if(is_spelt_out || contains_any(text.around(clue.value.begin, kNear), kLoginWords), Hint::login_nearby);
  return hints;
}

std::optional<rules::Confidence> Search::weigh(Shape shape, Meaning meaning) {
  meaning.hints.add_if(purpose() == Purpose::test, Hint::in_test);
  meaning.hints.add_if(purpose() == Purpose::sample, Hint::in_sample);
  meaning.hints.add_if(purpose() == Purpose::translation, Hint::in_translation);
  return confidence_of(shape, meaning);
}

void Search::report(Kind kind, rules::Confidence confidence, const Clue& clue, std::string_view secret) {
  const rules::Rule* rule = rules_[static_cast<size_t>(kind)];
  if (rule == nullptr) return;
  out_.push_back({.rule = rule,
                  .begin = clue.value.begin,
                  .end = clue.value.end,
                  .match_begin = std::min(clue.name.begin, clue.value.begin),
                  .match_end = clue.value.end,
                  .secret = std::string(secret),
                  .confidence = std::min(confidence, rule->confidence)});
}

}  // namespace uscan::detect::passwords
