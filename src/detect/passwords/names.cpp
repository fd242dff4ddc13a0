#include "names.h"

#include <algorithm>
#include <string>

#include "ending_index.h"
#include "knowledge.h"
#include "look_alikes.h"

namespace uscan::detect::passwords {
namespace {

// What U+00C0 to U+017F are without their accents.
constexpr std::string_view kPlainLetters =
    "AAAAAAACEEEEIIIIDNOOOOO_OUUUUY_saaaaaaaceeeeiiiidnooooo_ouuuuy_y"
    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHh__IiIiIiIiIi__JjKk_LlLlLl_"
    "_LlNnNnNn___OoOoOoOoRrRrRrSsSsSsSsTtTt__UuUuUuUuUuUuWwYyYZzZzZz_";

std::string without_accents(std::string_view name) {
  std::string plain;
  for (size_t at = 0; at < name.size(); ++at) {
    const size_t block = static_cast<uint8_t>(name[at]) - size_t{0xC3};
    const bool is_accented = block < kPlainLetters.size() / 64 && at + 1 < name.size();
    plain += is_accented ? kPlainLetters[block * 64 + (name[++at] & 0x3F)] : name[at];
  }
  return plain;
}

Promise promise_of_key(std::string_view kind) {
  if (kHarmlessKeyKinds.has(kind)) return Promise::related;
  if (kSecretKeyKinds.has(kind) || ends_with(kind, "secret")) return Promise::secret;
  const bool is_token = kTokenKeyKinds.has(kind) || ends_with(kind, "api") || ends_with(kind, "access");
  return is_token ? Promise::token : Promise::key;
}

// `kind` is what comes just before the keyword, in the same word or the one before.
Meaning meaning_of_keyword(const Keyword& keyword, std::string_view kind) {
  if (keyword.promise == Promise::password) {
    Meaning meaning = Meaning().with(Hint::password_in_name);
    meaning.hints.add_if(keyword.word == "pass" && kOtherPasses.has(kind), Hint::other_pass);
    return meaning;
  }
  if (keyword.word == "auth" && kPasswordOwners.has(kind)) return Promise::token;
  if (keyword.word.starts_with("key")) return promise_of_key(kind);
  return kHarmlessTokenKinds.has(kind) ? Promise::related : keyword.promise;
}

const Keyword* keyword_ending(std::string_view word) {
  static const EndingIndex<Keyword> index(kKeywords, &Keyword::word);
  return index.find(word);
}

// bypass, tmpw, or the name of a library.
bool ends_so_by_chance(std::string_view word, const Keyword& keyword) {
  const std::string_view stem = word.substr(0, word.size() - keyword.word.size());
  if (equal_ignoring_case(stem, "lib")) return true;
  return !stem.empty() && (keyword.word == "pw" ? !kPasswordOwners.has(stem) : kLookAlikes.has(word));
}

// What a word after the keyword leaves of its meaning.
Meaning weakened(const Meaning& meaning, std::string_view word) {
  if (kNeutralEndings.has(word)) return meaning;
  if (kDescribingEndings.has(word)) return meaning.at_most(Promise::related);
  const bool is_ambiguous = kAmbiguousEndings.has(word);
  if (meaning.is_password()) return meaning.with(is_ambiguous ? Hint::ambiguous_name : Hint::qualified_name);
  return meaning.at_most(is_ambiguous && !meaning.names_secret() ? Promise::related : Promise::key);
}

// The last keyword decides, as the head of an English compound does; the words after it can only weaken it.
Meaning meaning_of_words(std::string_view name) {
  Meaning meaning = Promise::none;
  std::string_view previous;
  for (auto word = take_word(name); !word.empty(); previous = word, word = take_word(name)) {
    // French and Portuguese: mot de passe, palavra-passe.
    if (equal_ignoring_case(word, "passe") && ends_with_any(previous, {"de", "palavra"})) word = "password";
    if (const Keyword* keyword = keyword_ending(word)) {
      const std::string_view stem = word.substr(0, word.size() - keyword->word.size());
      const bool is_chance = ends_so_by_chance(word, *keyword);
      if (!is_chance) meaning = meaning_of_keyword(*keyword, stem.empty() ? previous : stem);
      if (is_chance && !meaning.has_keyword() && keyword->promise == Promise::password) meaning = Promise::related;
    } else if (meaning.may_name_secret()) {
      meaning = weakened(meaning, word);
    } else if (!meaning.has_keyword() && (equal_ignoring_case(word, "api") || starts_with(word, "oauth"))) {
      meaning = Promise::related;
    }
  }
  return meaning;
}

Meaning meaning_of_foreign_name(std::string_view name) {
  for (const Keyword& keyword : kForeignKeywords) {
    if (name.ends_with(keyword.word)) return keyword.promise;
  }
  return meaning_of_words(without_accents(name));
}

bool may_be_ciphertext(std::string_view value) { return value.size() >= 60 || value.ends_with('='); }

}  // namespace

bool describes_secret(std::string_view name) {
  return has_word(name, kDescribingEndings) || has_word(name, kAmbiguousEndings);
}

Meaning meaning_of(std::string_view name) {
  return std::ranges::any_of(name, is_foreign) ? meaning_of_foreign_name(name) : meaning_of_words(name);
}

Hints hints_of_pair(std::string_view name, Promise promise, std::string_view value) {
  Hints hints;
  std::string_view words = name;
  hints.add_if(kMessageWords.has(take_word(words)), Hint::message_name);
  hints.add_if(contains_any(name, kRequestWords), Hint::request_name);
  hints.add_if(may_be_ciphertext(value) && has_word(name, kCipherWords), Hint::cipher_name);
  const bool is_public = has_word(name, kPublicWords) || ends_with_any(name, kMarkerEndings);
  hints.add_if(is_public && !Meaning(promise).may_be_chosen(), Hint::public_name);
  const bool names_digest =
      has_word(name, kDigestWords) || (promise == Promise::key && has_word(name, kDigestKeyWords));
  // A store names its secrets by paths too, and many are 32 digits of hex.
  const bool is_of_file = name.starts_with('/') && value.size() > 32;
  const bool is_source_file = has_file_extension(name);
  const bool is_digest = may_be_digest(value) && (names_digest || is_of_file || is_source_file);
  hints.add_if(is_digest || (is_source_file && promise == Promise::key), Hint::digest_name);
  return hints;
}

}  // namespace uscan::detect::passwords
