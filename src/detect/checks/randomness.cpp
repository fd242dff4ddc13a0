#include "randomness.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "../passwords/randomness.h"
#include "uscan/base/ascii.h"
#include "verdicts.h"

// A likelihood ratio between two sources of text: a small model of identifiers, and a uniform draw from the text's own
// alphabet. Whatever the model's faults, a uniform draw beats it by N bits at most once in 2^N times.
namespace uscan::detect::checks {
namespace {

constexpr double kIdentifierBits = 11;
constexpr size_t kMaxPrefixSize = 8;
constexpr size_t kMinBodySize = 12;
constexpr size_t kMinSizeForBothCases = 16;

enum Kind : uint8_t { kLower, kUpper, kDigit, kSign, kUpperRun };

// The odds of the next character's kind (lower, upper, digit, sign), by the kind of the last.
constexpr std::array<std::array<double, 4>, 5> kNextKind = {{
    {0.79, 0.09, 0.02, 0.10},
    {0.62, 0.30, 0.03, 0.05},
    {0.17, 0.20, 0.38, 0.25},
    {0.58, 0.32, 0.08, 0.02},
    {0.06, 0.76, 0.04, 0.14},
}};

// The letters that usually follow each of a to z within a word.
constexpr std::array<std::string_view, 26> kFollowers = {"bcdgiklmnprstuvxy",
                                                         "aeijlorsuy",
                                                         "acehiklortu",
                                                         "abdeilorsu",
                                                         "acdefglmnpqrstvwxy",
                                                         "aefilorstu",
                                                         "aehilnorsu",
                                                         "aeiortu",
                                                         "abcdefglmnoprstvxz",
                                                         "aeosu",
                                                         "aeis",
                                                         "adeilostuy",
                                                         "abeimopsu",
                                                         "acdefgiklnostuv",
                                                         "bcdfgiklmnoprstuvw",
                                                         "aehiloprstuy",
                                                         "u",
                                                         "acdegikmnorstuvy",
                                                         "acehiklopstuwy",
                                                         "acehiloprstuxy",
                                                         "abcdefgilmnprst",
                                                         "aeio",
                                                         "aehinor",
                                                         "aceipt",
                                                         "aeilmnopst",
                                                         "aeio"};
constexpr double kUsualShare = 0.95;

Kind kind_of(char c) {
  if (is_lower(c)) return kLower;
  if (is_upper(c)) return kUpper;
  return is_digit(c) ? kDigit : kSign;
}

// The odds of `next` among the characters of its kind.
double odds_within_kind(char last, char next) {
  if (is_digit(next)) return 1.0 / 10;
  if (!is_alpha(next)) return 1.0 / 3;
  if (!is_alpha(last) || (is_lower(last) && is_upper(next))) return 1.0 / 26;
  const std::string_view usual = kFollowers[static_cast<size_t>(to_lower(last) - 'a')];
  if (usual.find(to_lower(next)) != std::string_view::npos) return kUsualShare / static_cast<double>(usual.size());
  return (1 - kUsualShare) / static_cast<double>(26 - usual.size());
}

bool has(std::string_view text, bool (*kind)(char)) { return std::any_of(text.begin(), text.end(), kind); }

double alphabet_size(std::string_view text) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return is_hex(c) || !is_alpha(c); })) return 16;
  const bool has_sign = !std::all_of(text.begin(), text.end(), is_alnum);
  return (has(text, is_lower) ? 26 : 0) + (has(text, is_upper) ? 26 : 0) + 10 + (has_sign ? 2 : 0);
}

bool reads_as_identifier(std::string_view text) {
  const double choices = alphabet_size(text);
  double bits = 0;
  char last = '_';
  Kind state = kSign;
  for (const char c : text) {
    const Kind kind = kind_of(c);
    bits += std::log2(kNextKind[state][kind] * odds_within_kind(last, c) * choices);
    state = kind == kUpper && is_upper(last) ? kUpperRun : kind;
    last = c;
  }
  return bits > kIdentifierBits;
}

// A vendor's prefix is a word by design, so it must not count.
std::string_view without_prefix(std::string_view secret) {
  const size_t sign = secret.substr(0, kMaxPrefixSize + 1).find_last_of("_-.");
  return sign != std::string_view::npos && secret.size() > sign + kMinBodySize ? secret.substr(sign + 1) : secret;
}

// Headings and constants run words together in capitals, and genes are written in them. A vendor's prefix may lead.
bool is_written_in_capitals(std::string_view body) {
  constexpr size_t kPrefixSize = 4;
  constexpr size_t kMinSize = 20;
  if (body.size() < kMinSize || !std::ranges::all_of(body, is_upper)) return false;
  const std::string_view rest = body.substr(kPrefixSize);
  return rest.find_first_not_of("ACGTUN") == rest.npos || passwords::reads_as_words(body) ||
         passwords::reads_as_words(rest);
}

}  // namespace

Verdict random_body(std::string_view secret) {
  const std::string_view body = without_prefix(secret);
  if (is_written_in_capitals(body)) return kRejected;
  // Capitals throughout say nothing about where words start.
  return reads_as_identifier(has(body, is_lower) ? std::string(body) : lowered(body)) ? kRejected : Verdict{};
}

Verdict random_mixed_case_body(std::string_view secret) {
  const std::string_view body = without_prefix(secret);
  if (body.size() >= kMinSizeForBothCases && !(has(body, is_lower) && has(body, is_upper))) return kRejected;
  return random_body(secret);
}

}  // namespace uscan::detect::checks
