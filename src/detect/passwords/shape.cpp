#include "shape.h"

#include <algorithm>

#include "haystack.h"
#include "knowledge.h"
#include "lexer.h"
#include "look_alikes.h"
#include "names.h"
#include "randomness.h"
#include "uscan/detect/checks.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kShortest = 3;
constexpr size_t kShortestRandom = 8;
constexpr size_t kLongestChosen = 64;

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

bool meets_policy(const Census& census) { return !has_one_case(census) && census.digits > 0 && census.signs > 0; }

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
  if (value.starts_with('$'))
    return value.find('$', 1) != value.npos && kHashSchemes.has(value.substr(1, value.find('$', 1) - 1));
  const bool is_of_mysql = value.size() == 41 && value.front() == '*' && std::ranges::all_of(value.substr(1), is_hex);
  return is_of_mysql || starts_with_any(value, kHashStarts);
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
  const std::string_view tail = value.substr(Haystack(value).skip_back(value.size(), kHex, kLongestToken));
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
  // Programs join the words of a name by these too, but seldom as many as four.
  const size_t fewest = value.find_first_of("_.") == value.npos ? 3 : 4;
  return count >= fewest && value.size() >= 15 && value.find_first_of("/:") == value.npos &&
         !meaning_of(value).has_keyword() && !has_word(value, kSentenceWords) && !has_only_words(value, kStockWords);
}

Shape shape_of_joined(std::string_view value) {
  if (is_passphrase(value)) return Shape::passphrase;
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
  if (is_identifier && !starts_with_keyword && meaning_of(value).has_keyword()) return Shape::stock;
  if (census.joiners > 0) return shape_of_joined(value);
  if (is_passphrase(value)) return Shape::passphrase;
  if (census.capitals == 0) return Shape::word;
  const bool is_one_word = census.capitals == census.letters || (census.capitals == 1 && is_upper(value.front()));
  return is_one_word ? Shape::label : Shape::compound;
}

// Most signs make a label, a selector or a list of a few words, rather than a password.
bool has_signs_of_syntax(std::string_view value) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("!meaning#$%^&*+~_-.");
  static constexpr ByteSet kSigils("@#*&!.^");
  return !consists_of(value, kChars) || kSigils.has(value.front()) || has_only_words(value, kSettingWords);
}

// A message has a small number at most, such as the {0} of a gap.
bool is_foreign_text(std::string_view value, const Census& census) {
  return census.foreign > 0 && (census.digits == 0 || (census.foreign * 2 > value.size() && census.digits < 3));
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
    if (census.digits < 4 && meaning_of(value).has_keyword()) return Shape::stock;  // sha256_password
    if ((census.digits < 3 && !ends_with_year(value)) || value.find('/') != value.npos) return shape_of_joined(value);
    if (!has_only_words(value, kStockWords)) return Shape::tagged;
  }
  if (census.signs == 0 && census.digits == 1 && census.capitals > 0 && starts_with(value, "password") &&
      is_lower(value.front())) {
    return Shape::stock;  // password2Field
  }
  const bool is_wordy = census.digits == 0 || (census.digits < 3 && census.joiners > 0 && has_one_case(census));
  if (is_wordy && has_signs_of_syntax(value)) return Shape::label;
  if (meets_policy(census)) return Shape::elaborate;
  return has_only_words(value, kStockWords) ? Shape::weak : Shape::chosen;
}

}  // namespace

bool may_be_generated(std::string_view value) {
  if (value.size() < kShortestRandom) return false;
  if (value.size() >= 16) return true;
  const Census census = census_of(value);
  return census.digits + census.signs > 0 || census.capitals > 2;
}

Shape shape_of(std::string_view value) {
  if (value.size() < kShortest || is_name_before_value(value)) return Shape::none;
  if (is_password_hash(value)) return Shape::hash;
  if (const size_t escapes = count_byte_escapes(value); escapes > 1)
    return value.size() >= 16 && !looks_typed(value) ? Shape::bytes : Shape::none;
  if (is_uuid(value)) return looks_typed(value) ? Shape::placeholder : Shape::uuid;
  if (std::any_of(value.begin(), value.end(), [](char c) { return c >= 0 && c < '\t'; })) return Shape::none;
  if (is_something_else(value)) return Shape::none;
  const Census census = census_of(value);
  if (looks_typed(value)) {
    if (value.size() >= 14) return Shape::placeholder;
    return meets_policy(census) ? Shape::weak : Shape::stock;
  }
  if (value.size() == kShortest) return has_only_words(value, kSettingWords) ? Shape::none : Shape::stock;
  if (census.digits == value.size()) return Shape::number;
  if (is_random(value, census)) {
    if (contains_any(value, kSampleParts) || is_counting(value)) return Shape::placeholder;
    // Names of algorithms and settings are in one case and in pieces.
    const bool is_in_pieces = census.joiners > 0 && census.longest_run < 16 && has_one_case(census) && census.signs < 2;
    return value.size() >= 16 && !is_in_pieces ? Shape::random : Shape::short_random;
  }
  if (value.size() > kLongestChosen) return Shape::none;
  if (is_blank(value.front()) || is_blank(value.back())) return Shape::none;
  if (census.blanks > 0) return shape_of_phrase(value, census);
  if (has_word(value, kPlaceholderWords) || starts_with(value, "your") || contains_any(value, kPlaceholderParts))
    return Shape::placeholder;
  if ((census.digits == 0 || census.joiners > 0) && has_word(value, kInstructionWords)) return Shape::placeholder;
  if (is_foreign_text(value, census)) return Shape::label;
  return census.digits + census.signs == 0 ? shape_of_letters(value, census) : shape_of_mixture(value, census);
}

}  // namespace uscan::detect::passwords
