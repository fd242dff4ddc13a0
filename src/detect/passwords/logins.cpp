#include "finders.h"
#include "lexer.h"
#include "look_alikes.h"

// A user and a password written as one value.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kUserChars = ByteSet::alnum_and("_-.@");
constexpr size_t kLongestUser = 80;

// The string of the next member of an object, if its name starts so.
std::optional<Value> read_member(const Haystack& text, size_t at, std::string_view name_start) {
  static constexpr ByteSet kBefore(" \t\r\n,\"'");
  static constexpr ByteSet kOperator(" :=>");
  at = text.skip(at, kBefore);
  if (!text.has(at, name_start)) return std::nullopt;
  at = text.skip(at, kWordChars);
  return read_quoted(text, text.skip(at + quote_size(text, at), kOperator));
}

}  // namespace

bool is_filler_password(std::string_view password) { return password.size() <= 1 || kFillerPasswords.has(password); }

bool find_plain_login(Search& search, const Clue& clue) {
  const Haystack& text = search.text;
  const size_t sign = text.skip(clue.value.begin, kUserChars, kLongestUser);
  if (sign == clue.value.begin) return false;
  if (text.has(sign, " / ") && search.file.syntax != Syntax::code) {
    if (const auto value = read_word(text, sign + 3))
      search.offer({clue.name, value->span, Promise::password, Footing::loose});
    return true;
  }
  const bool takes_slash = text.has(clue.value.begin, "neo4j/") || text[clue.name.begin - 1] == '/';
  if (sign >= clue.value.end || (text[sign] != ':' && (text[sign] != '/' || !takes_slash))) return false;
  if (contains(text[Span{sign + 1, clue.value.end}], "/")) return false;
  if (is_something_else(text[clue.value])) return false;
  if (is_filler_password(text[Span{sign + 1, clue.value.end}])) {
    search.offer({clue.name, {clue.value.begin, sign}, Meaning(Promise::token).with(Hint::stands_as_user)});
    return true;
  }
  search.offer({clue.name, {sign + 1, clue.value.end}, Promise::password, Footing::loose});
  return true;
}

bool find_joined_login(Search& search, Span name, Span value) {
  const Haystack& text = search.text;
  if (!ends_with(text[name], "connect")) return value.size() > 0 && find_plain_login(search, {name, value});
  const size_t slash = text.skip(value.begin, kWordChars, kLongestUser);
  const size_t sign = text[value].rfind('@');
  if (sign == std::string_view::npos || slash == value.begin || text[slash] != '/') return false;
  search.offer({name, {slash + 1, value.begin + sign}, Promise::password, Footing::plain});
  return true;
}

bool find_key_as_user_member(Search& search, const Clue& clue, size_t at) {
  const auto user = read_member(search.text, at, "user");
  const auto password = user ? read_member(search.text, user->next, "pass") : std::nullopt;
  if (!password || !is_filler_password(search.text[password->span])) return false;
  search.offer({clue.name, user->span, Meaning(Promise::token).with(Hint::stands_as_user)});
  return true;
}

void find_login_to_encode(Search& search, Span name, size_t at) {
  static constexpr ByteSet kStops("(;\r\n");
  constexpr int kMostCalls = 4;
  const Haystack& text = search.text;
  for (int calls = 0; calls < kMostCalls && text[at = text.until(at, kStops, 60)] == '('; ++calls) {
    if (const auto value = read_quoted(text, ++at)) {
      find_plain_login(search, {name, value->span});
      return;
    }
  }
}

}  // namespace uscan::detect::passwords
