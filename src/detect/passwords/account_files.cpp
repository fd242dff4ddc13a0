#include "finders.h"

// Lines of USER:HASH, as in shadow and htpasswd files.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kFieldEnds(":\r\n");

}  // namespace

void find_account_hash(Search& search, size_t at) {
  static constexpr ByteSet kHashChars = ByteSet::alnum_and("$./=");
  const Haystack& text = search.text;
  if (text[at - 1] != ':') return;
  const Span user{text.skip_back(at - 1, kNameChars), at - 1};
  const Span hash{at, text.skip(at, kHashChars)};
  const bool is_shadow = text[hash.end] == ':' && is_digit(text[hash.end + 1]);
  if (user.size() == 0 || !text.starts_line(user.begin) || hash.size() < 26 || !kFieldEnds.has(text[hash.end])) return;
  search.offer(
      {user, hash, Promise::password, Footing::certain, is_shadow ? Kind::shadow_entry : Kind::htpasswd_entry});
}

}  // namespace uscan::detect::passwords
