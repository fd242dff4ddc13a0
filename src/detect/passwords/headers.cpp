#include <algorithm>

#include "classify.h"
#include "finders.h"
#include "lexer.h"
#include "uscan/base/base64.h"
#include "uscan/base/unicode.h"

namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kCredentialChars = ByteSet::alnum_and("-._~+/");
constexpr ByteSet kPadding("=");

// RFC 7235's token68.
Span credentials_at(const Haystack& text, size_t at) {
  return {at, text.skip(text.skip(at, kCredentialChars, kLongestToken), kPadding, 2)};
}

// "Bearer" is a word of sentences too, and so is what follows it there.
bool may_be_token(Shape shape) {
  constexpr Shape kShapes[] = {Shape::random, Shape::short_random, Shape::uuid,       Shape::elaborate,
                               Shape::chosen, Shape::tagged,       Shape::placeholder};
  return std::ranges::count(kShapes, shape) > 0;
}

void offer_token(Search& search, Span name, size_t at) {
  Span value = credentials_at(search.text, at);
  if (search.text[value].ends_with("...")) return;
  if (search.text[value].ends_with('.')) --value.end;
  const Shape shape = shape_of(search.text[value]);
  if (!may_be_token(shape)) return;
  search.offer(
      {name, value, Promise::token, Footing::plain, kind_of_header(search.text, name.begin, Kind::http_bearer_token)},
      shape);
}

}  // namespace

bool find_encoded_login(Search& search, Clue clue) {
  if (clue.value.size() < 8 || clue.value.size() > 2 * kLongestText) return false;
  const auto plain = decode_base64(search.text[clue.value]);
  if (!plain) return false;
  const std::string_view login = trim(*plain);
  const size_t colon = login.find(':');
  const bool has_control = std::any_of(login.begin(), login.end(), [](char c) { return c >= 0 && c < ' '; });
  if (colon == login.npos || has_control || !is_valid_utf8(login) || login.starts_with('{')) return false;
  // An API key may stand as the user, with no password or a token one.
  const bool is_key = is_filler_password(login.substr(colon + 1));
  Shape shape = shape_of(is_key ? login.substr(0, colon) : login.substr(colon + 1));
  // Encoded, even a stock password counts as a word of one's own.
  const bool is_word = consists_of(login.substr(colon + 1), kWordChars) && !is_key;
  if (shape == Shape::stock || shape == Shape::weak || (shape == Shape::none && is_word)) shape = Shape::word;
  clue.meaning = is_key ? Promise::token : Promise::password;
  clue.meaning.hints.add(Hint::sent_encoded);
  clue.footing = Footing::certain;
  search.offer(clue, shape);
  return true;
}

void find_basic_credentials(Search& search, size_t at) {
  const Span name{at, at + 5};
  if (kQuotes.has(search.text[name.end + 1]) || search.text.has(name.end + 1, "${")) {
    return find_login_to_encode(search, name, name.end);
  }
  const Span value = credentials_at(search.text, name.end + 1);
  // Words are not encoded logins, and they are nearly all that follows "basic".
  const std::string_view rest = search.text[value].substr(std::min<size_t>(1, value.size()));
  if (std::all_of(rest.begin(), rest.end(), is_lower)) return;
  find_encoded_login(search,
                     {.name = name, .value = value, .kind = kind_of_header(search.text, at, Kind::http_basic_auth)});
}

void find_bearer_token(Search& search, size_t at) { offer_token(search, {at, at + 6}, at + 7); }

bool find_after_scheme(Search& search, Span name, size_t at) {
  const Haystack& text = search.text;
  const Span scheme{at, text.skip(at, kNameChars, 16)};
  if (text[scheme.end] != ' ') return false;
  if (!kAuthorizationSchemes.has(text[scheme]))
    return text.has(at, "basic ") || text.has(at, "bearer ");  // They have finders.
  if (text[text.skip(scheme.end + 1, kWordChars)] != '=') offer_token(search, name, scheme.end + 1);
  return true;
}

bool is_session_cookie(std::string_view name) {
  return contains_any(name, kSessionCookieParts) || ends_with(name, ".sid") || equal_ignoring_case(name, "sid");
}

void find_session_cookie(Search& search, size_t at) {
  static constexpr ByteSet kBetween("\"'\\:=>, ");
  static constexpr ByteSet kValueEnds("; \t\r\n\"'\\");
  constexpr int kMostCookies = 30;
  const Haystack& text = search.text;
  size_t next = text.skip(at + 6, kBetween, 8);
  for (int count = 0; count < kMostCookies && next > at + 6; ++count) {
    const Span name{next, text.skip(next, kNameChars)};
    const auto value = text[name.end] == '=' ? read_bare(text, name.end + 1, kValueEnds) : std::nullopt;
    if (!value) return;
    if (is_session_cookie(text[name]))
      search.offer({name, value->span, Promise::key, Footing::plain, Kind::http_session_cookie});
    if (text[value->next] != ';') return;
    next = text.skip(value->next + 1, kBlanks);
  }
}

}  // namespace uscan::detect::passwords
