#include "shape.h"

#include <algorithm>

#include "lexer.h"
#include "look_alikes.h"
#include "names.h"
#include "randomness.h"
#include "source.h"
#include "words.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kShortest = 3;
constexpr size_t kShortestRandom = 8;
constexpr size_t kLongestChosen = 64;

// A value that starts or ends with one of these is a piece of something longer.
constexpr ByteSet kEdgePunctuation(":,; \t");

// Values that describe a setting or a field rather than fill it.
constexpr WordList kSettingWords(
    "true false yes no not off none null nil undefined empty unset blank required optional string str text bool "
    "boolean int integer number bytes object array any char varchar hidden input field enabled disabled enable "
    "disable auto always never ask prompt stdin include omit same origin plain plaintext encrypted hashed bcrypt "
    "scrypt argon md sha crypt basic bearer digest oauth unknown invalid error failed fail failure success missing "
    "expired incorrect mismatch redacted filtered masked removed sensitive omitted value name type file files env "
    "compat function const var let new this self the and for with from set get must should will can may are was has "
    "see latest public use if is or in of to it nullable confirmed min max length on utf ascii latin base hex hmac "
    "pbkdf aes rsa config onetime ignored id mandatory medium lock toggle generated generate inherit vault keyring "
    "keychain interactive external manual automatic custom protected secured visible changed updated provided supplied "
    "stored minimum maximum green");

constexpr WordList kStockWords(
    "password passwd passphrase pass pwd pw word secret secrets token key api access auth credential credentials my a "
    "the some any new old other another wrong bad good correct incorrect invalid valid test testing tests tester temp "
    "tmp dev default admin administrator root user username guest demo foo bar baz qux blah bla abc xyz super very "
    "top secure insecure unsecure strong weak long short simple plain not so real this is db database client server "
    "app refresh session private fake dummy example sample mock confirm forgot reset current show hide hello world "
    "qwerty id sa local ci login jwt random value string proxy ssl store confirmation passcode passwort kennwort "
    "wachtwoord "
    "senha contrasena motdepasse");

// The passwords that products come with. Unlike the words above, people do build real ones on them.
constexpr WordList kFactoryWords(
    "letmein welcome changeit postgres postgresql mysql mariadb mongo mongodb redis rabbitmq oracle elastic minio "
    "minioadmin android androiddebugkey masterkey");

constexpr WordList kPlaceholderWords(
    "your yours todo tbd fixme replace replaceme change changeme changethis example sample dummy fake placeholder "
    "redacted xxx xxxx anonymous anoncvs");
// These make a placeholder only as words of a phrase: "Enter2020!" is a password.
constexpr WordList kInstructionWords("here insert enter put paste fill mock goes");

// Words that a sentence can hardly do without, and a passphrase can.
constexpr WordList kSentenceWords(
    "the a an your you is are was be to of for in on or and not no must please enter password passwords passphrase "
    "token key secret invalid required granted denied new with this has at de la le du des der die das el");

struct Census {
  size_t letters = 0;
  size_t capitals = 0;
  size_t digits = 0;
  size_t blanks = 0;
  size_t joiners = 0;
  size_t signs = 0;
  size_t foreign = 0;
  size_t longest_run = 0;  // Of letters and digits.
};

Census census_of(std::string_view value) {
  Census census;
  size_t run = 0;
  for (const char c : value) {
    run = is_alnum(c) ? run + 1 : 0;
    census.longest_run = std::max(census.longest_run, run);
    if (is_alpha(c)) {
      ++census.letters;
      census.capitals += is_upper(c) ? 1 : 0;
    } else if (is_digit(c)) {
      ++census.digits;
    } else if (is_space(c)) {
      ++census.blanks;
    } else if (std::string_view("_-.:/").find(c) != std::string_view::npos) {
      ++census.joiners;
    } else {
      ++(static_cast<unsigned char>(c) < 0x80 ? census.signs : census.foreign);
    }
  }
  return census;
}

bool has_one_case(const Census& census) { return census.capitals == 0 || census.capitals == census.letters; }

// "password=" is the start of a string that something is appended to.
bool is_name_before_value(std::string_view value) {
  return value.back() == '=' && ends_with_any(value, {"password=", "passwd=", "secret=", "token=", "user="});
}

bool is_uuid(std::string_view value) {
  constexpr std::string_view kPattern = "00000000-0000-0000-0000-000000000000";
  return std::equal(value.begin(), value.end(), kPattern.begin(), kPattern.end(),
                    [](char c, char wanted) { return wanted == '-' ? c == '-' : is_hex(c); });
}

size_t count_byte_escapes(std::string_view value) {
  size_t count = 0;
  for (size_t at = value.find("\\x"); at != value.npos; at = value.find("\\x", at + 2)) ++count;
  return count;
}

bool is_password_hash(std::string_view value) {
  static constexpr WordList kSchemes(
      "1 2a 2b 2x 2y 5 6 8 9 y p h apr1 argon2i argon2d argon2id scrypt pbkdf2 pbkdf2-sha256");
  if (value.starts_with('$')) return kSchemes.has(value.substr(1, value.find('$', 1) - 1));
  return value.starts_with("pbkdf2") || starts_with(value, "{ssha") || starts_with(value, "{sha}") ||
         value.starts_with("{bcrypt}") || (value.size() == 41 && value.front() == '*');
}

// Pieces of one size between separators, as in licence keys and application passwords.
bool is_grouped(std::string_view value, const Census& census) {
  const size_t groups = census.blanks + census.joiners + 1;
  return groups >= 3 && census.longest_run >= 4 && groups * (census.longest_run + 1) == value.size() + 1;
}

bool is_random(std::string_view value, const Census& census) {
  static constexpr ByteSet kHex("0123456789abcdefABCDEF");
  if (value.size() < kShortestRandom || census.letters == 0 || census.foreign > 0) return false;
  // Hex spells too much like words for the model, and is known by its alphabet. A short tag may lead it.
  const std::string_view tail = value.substr(Source(value).skip_back(value.size(), kHex, kLongestToken));
  const bool is_hex_number =
      std::any_of(tail.begin(), tail.end(), is_digit) && std::any_of(tail.begin(), tail.end(), is_alpha);
  if (is_hex_number && tail.size() >= 16 && (value.size() - tail.size()) * 3 <= tail.size()) return true;
  const bool is_dense = census.signs * 10 > value.size() && census.blanks * 10 < value.size();
  // Abbreviations between underscores are unlikely words too, but they come in short pieces.
  const bool has_long_piece = census.blanks == 0 && (census.longest_run >= 8 || census.signs > 0);
  return (is_dense || has_long_piece || is_grouped(value, census)) && looks_generated(value);
}

bool is_passphrase(std::string_view value) {
  size_t count = 0;
  std::string_view rest = value;
  for (auto word = take_word(rest); !word.empty(); word = take_word(rest), ++count) {
    if (word.size() < 3 || is_upper(word.back()) || kSettingWords.has(word) || describes_secret(word)) return false;
  }
  return count >= 3 && value.size() >= 18 && value.find_first_of("_./:") == value.npos &&
         role_of_name(value) == Role::none && !has_word(value, kSentenceWords) && !has_only_words(value, kStockWords);
}

Shape shape_of_joined(std::string_view value) {
  if (is_passphrase(value)) return Shape::passphrase;
  static constexpr WordList kStyleWords("icon col btn form fa mdi input text field");
  const bool is_name = has_word(value, kStyleWords) || value.find_first_of("_/:") != value.npos ||
                       std::none_of(value.begin(), value.end(), is_digit);
  return is_name ? Shape::label : Shape::compound;
}

Shape shape_of_phrase(std::string_view value, const Census& census) {
  if (census.foreign > 0 || census.blanks > 7 || has_word(value, kSentenceWords)) return Shape::none;
  if (value.back() == '.') return Shape::none;
  if (census.blanks == 1 && census.digits >= 2 && census.signs == 1 && census.letters >= 4 && value.back() != '?')
    return Shape::chosen;
  // A message starts with a capital and has no other.
  const bool is_message = census.capitals == 1 && census.digits == 0;
  const bool is_plain = census.signs <= 1 && census.joiners == 0;
  return !is_message && is_plain && is_passphrase(value) ? Shape::passphrase : Shape::phrase;
}

Shape shape_of_letters(std::string_view value, const Census& census) {
  if (has_only_words(value, kSettingWords) && !kStockWords.has(value)) return Shape::none;
  if (has_only_words(value, kStockWords) || kStockWords.has(value) || kFactoryWords.has(value)) return Shape::stock;
  // "ldapPassword" names a field, while "acmepassword" and "SecretSquirrel" were made up.
  const bool is_identifier = census.joiners > 0 || census.capitals > 0;
  const bool starts_with_keyword = starts_with(value, "secret") && is_upper(value.front()) && census.joiners == 0;
  if (is_identifier && !starts_with_keyword && role_of_name(value) != Role::none) return Shape::stock;
  if (census.joiners > 0) return shape_of_joined(value);
  if (is_passphrase(value)) return Shape::passphrase;
  if (census.capitals == 0) return Shape::word;
  const bool is_one_word = census.capitals == census.letters || (census.capitals == 1 && is_upper(value.front()));
  return is_one_word ? Shape::label : Shape::compound;
}

// Most signs make a label, a selector or a list of a few words, rather than a password.
bool has_signs_of_syntax(std::string_view value) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("!@#$%^&*+~_-.");
  static constexpr ByteSet kSigils("@#*&!.^");
  return !consists_of(value, kChars) || kSigils.has(value.front()) || has_only_words(value, kSettingWords);
}

// jan_novak77, but not read_int32.
bool ends_with_year(std::string_view value) {
  const std::string_view end = value.substr(value.size() - 3);
  return is_alpha(end[0]) && is_digit(end[1]) && is_digit(end[2]) && !ends_with_any(end, {"16", "32", "64"});
}

Shape shape_of_mixture(std::string_view value, const Census& census) {
  if (census.signs == 0 && census.digits <= 3 && has_only_words(value, kSettingWords)) return Shape::none;  // utf-8

  if (census.signs == 0 && census.digits < 3 && value.find_first_of(":/") != value.npos)
    return Shape::label;  // s3:GetObject
  if (census.signs == 0 && census.joiners > 0 && has_one_case(census)) {
    if (census.digits < 4 && role_of_name(value) != Role::none) return Shape::stock;  // sha256_password
    if ((census.digits < 3 && !ends_with_year(value)) || value.find('/') != value.npos) return shape_of_joined(value);
    if (!has_only_words(value, kStockWords)) return Shape::tagged;
  }
  if (census.signs == 0 && census.digits == 1 && census.capitals > 0 && starts_with(value, "password") &&
      is_lower(value.front())) {
    return Shape::stock;  // password2Field
  }
  const bool is_wordy = census.digits == 0 || (census.digits < 3 && census.joiners > 0 && has_one_case(census));
  if (is_wordy && has_signs_of_syntax(value)) return Shape::label;
  if (census.capitals > 0 && census.digits > 0 && census.signs > 0)
    return has_signs_of_syntax(value) ? Shape::chosen : Shape::elaborate;
  return has_only_words(value, kStockWords) ? Shape::weak : Shape::chosen;
}

}  // namespace

bool may_be_generated(std::string_view value) {
  if (value.size() < kShortestRandom) return false;
  if (value.size() >= 16) return true;
  const Census census = census_of(value);
  return census.digits + census.signs > 0 || census.capitals > 2;
}

Shape shape_of_cell(std::string_view value) {
  const bool is_digest = value.size() >= 32 && value.size() % 8 == 0 && std::ranges::all_of(value, is_hex);
  if (is_digest) return Shape::hash;
  const Shape shape = shape_of(value);
  if (shape == Shape::random || shape == Shape::hash || shape == Shape::placeholder) return shape;
  if (value.size() <= kShortest || is_mask(value) || has_only_words(value, kSettingWords)) {
    return shape == Shape::number ? shape : Shape::none;
  }
  const bool is_gap = value.starts_with("${") || value.starts_with("{{") || value.starts_with('<');
  if (shape == Shape::none && (is_gap || value.find(' ') != value.npos)) return shape;
  return shape == Shape::phrase ? shape : Shape::chosen;
}

Shape shape_of(std::string_view value) {
  if (value.size() < kShortest || is_name_before_value(value)) return Shape::none;
  if (is_password_hash(value)) return Shape::hash;
  if (const size_t escapes = count_byte_escapes(value); escapes > 1)
    return value.size() >= 16 && !looks_typed(value) ? Shape::bytes : Shape::none;
  if (is_uuid(value)) return looks_typed(value) ? Shape::placeholder : Shape::uuid;
  if (std::any_of(value.begin(), value.end(), [](char c) { return c >= 0 && c < '\t'; })) return Shape::none;
  if (is_mask(value) || is_public_data(value)) return Shape::none;
  const Census census = census_of(value);
  const bool has_punctuation = census.signs + census.joiners > 0;
  if (has_punctuation && (is_location(value) || is_reference(value) || is_code(value))) return Shape::none;
  if (looks_typed(value)) {
    if (value.size() >= 14) return Shape::placeholder;
    return census.capitals > 0 && census.digits > 0 && census.signs > 0 ? Shape::weak : Shape::stock;
  }
  if (value.size() == kShortest) return has_only_words(value, kSettingWords) ? Shape::none : Shape::stock;
  if (census.digits == value.size()) return Shape::number;
  if (is_random(value, census)) {
    if (contains_any(value, {"example", "12345678", "abcdefgh"})) return Shape::placeholder;
    // Names of algorithms and settings are in one case and in pieces.
    const bool is_in_pieces = census.joiners > 0 && census.longest_run < 16 && has_one_case(census) && census.signs < 2;
    return value.size() >= 16 && !is_in_pieces ? Shape::random : Shape::short_random;
  }
  if (value.size() > kLongestChosen) return Shape::none;
  if (kEdgePunctuation.has(value.front()) || kEdgePunctuation.has(value.back())) return Shape::none;
  if (census.blanks > 0) return shape_of_phrase(value, census);
  if (has_word(value, kPlaceholderWords) || starts_with(value, "your") ||
      contains_any(value, {"example", "passwordhere", "keyhere", "tokenhere"}))
    return Shape::placeholder;
  if ((census.digits == 0 || census.joiners > 0) && has_word(value, kInstructionWords)) return Shape::placeholder;
  if (census.foreign > 0 && census.digits == 0) return Shape::label;
  return census.digits + census.signs == 0 ? shape_of_letters(value, census) : shape_of_mixture(value, census);
}

}  // namespace uscan::detect::passwords
