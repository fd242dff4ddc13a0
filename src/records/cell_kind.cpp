#include "text.h"
#include "uscan/detect/password_detector.h"
#include "uscan/records/table.h"

namespace uscan::records {
namespace {

constexpr size_t kLongestTitle = 80;
constexpr size_t kMostBlanksInTitle = 6;
constexpr size_t kShortestValue = 6;

constexpr std::string_view kCompanions[] = {
    "account",  "address", "benutzer",    "benutzername", "comment", "description", "email", "host",  "hostname",
    "id",       "login",   "mail",        "name",         "nom",     "nombre",      "note",  "notes", "role",
    "server",   "service", "site",        "system",       "title",   "uri",         "url",   "user",  "userid",
    "username", "usuario", "utilisateur", "website",      "логин",   "用户名",      "账号",
};

static_assert(std::ranges::is_sorted(kCompanions));

struct Census {
  size_t blanks = 0;
  size_t digits = 0;
  size_t signs = 0;         // Those that no title has.
  size_t odd_capitals = 0;  // Those that start no word, as in "xKfQz".
};

Census census_of(std::string_view text) {
  static constexpr ByteSet kSigns("@!$%^=+{}<>;\"~|\\");
  Census census;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (is_lower(c)) continue;
    if (is_space(c)) ++census.blanks;
    if (is_digit(c)) ++census.digits;
    if (kSigns.has(c)) ++census.signs;
    const bool starts_word = is_lower(char_at(text, at + 1)) && is_lower(char_at(text, at + 2));
    if (is_upper(c) && at > 0 && is_lower(text[at - 1]) && !starts_word) ++census.odd_capitals;
  }
  return census;
}

// By its last word: "E-mail", "login_uri", "User Name:".
bool is_companion(std::string_view text) {
  static constexpr ByteSet kMarks(":*");
  static constexpr ByteSet kJoiners(" _-.");
  text = without_last(text, kMarks);
  size_t begin = text.size();
  while (begin > 0 && !kJoiners.has(text[begin - 1])) --begin;
  return std::ranges::binary_search(kCompanions, lowered(text.substr(begin)));
}

// "Password123" is one, and "password_2024" names one.
bool ends_with_attached_number(std::string_view text) {
  static constexpr ByteSet kDigits("0123456789");
  const std::string_view stem = without_last(text, kDigits);
  return text.size() - stem.size() >= 2 && !stem.empty() && is_alpha(stem.back());
}

// A path, a link, or a type such as VARCHAR(255).
bool is_reference(std::string_view text) {
  const bool is_type = text.ends_with(')') && is_digit(text[text.size() - 2]);
  return is_type || text.starts_with('/') || text.find("://") != std::string_view::npos;
}

}  // namespace

CellKind kind_of_cell(std::string_view text) {
  if (text.size() > kLongestTitle) return text.find(' ') == std::string_view::npos ? CellKind::value : CellKind::other;
  if (text.size() >= kShortestValue && is_reference(text)) return CellKind::other;
  const Census census = census_of(text);
  const bool may_be_title = census.signs == 0 && census.blanks <= kMostBlanksInTitle;
  if (may_be_title && census.odd_capitals < 2 && !ends_with_attached_number(text)) {
    if (detect::may_hold_credential(text, detect::RecordKind::table_row)) return CellKind::credential_title;
    if (is_companion(text)) return CellKind::companion_title;
  }
  const bool is_irregular = census.signs > 0 || census.digits >= 2 || census.odd_capitals >= 2;
  if (is_irregular && census.blanks == 0 && text.size() >= kShortestValue) return CellKind::value;
  return may_be_title ? CellKind::words : CellKind::other;
}

}  // namespace uscan::records
