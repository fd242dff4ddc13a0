#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

// What can be known about a value and where it stands. Finders only gather it; score.cpp alone weighs it.
namespace uscan::detect::passwords {

// What a value looks like, whatever its name.
enum class Shape : uint8_t {
  random,        // Generated, 16 characters or more.
  short_random,  // Generated, 8 to 15.
  uuid,
  elaborate,    // Made up to pass a policy, with a capital, a digit and a sign.
  chosen,       // Words with digits or signs.
  tagged,       // Words of one case and a number, joined as in the name of a resource.
  passphrase,   // Three or more words that say nothing about programs.
  weak,         // A stock word with digits.
  number,       // Digits only.
  word,         // One word in lower case.
  compound,     // Words joined by capitals, or short pieces with a digit.
  phrase,       // A few words with blanks.
  label,        // The name of something: a word with a capital or in another script, words joined by signs.
  stock,        // What everyone types for want of a password: "secret", "mypassword", a walk along the keyboard.
  placeholder,  // Asks to be replaced, or admits to being a sample.
  hash,         // A password hash in crypt's notation.
  bytes,        // An array of numbers, or a string of escapes.
  none,         // Wholly something else: a reference, a URL, ciphertext, a sentence, a keyword, a mask.
};

constexpr bool is_generated(Shape shape) { return shape == Shape::random || shape == Shape::short_random; }

// What a name promises about its value.
enum class Promise : uint8_t {
  password,  // A person may have chosen it: db_password, PGPASSWORD.
  secret,    // Usually generated, sometimes chosen: client_secret, signing_key.
  token,     // Generated: access_token, apiKey.
  key,       // Often no secret at all: key, auth, stripe_key, token_github.
  related,   // Has to do with a secret, and is seldom one: secret_id, cache_key, csrf_token.
  none,      // The name has no keyword.
};

// How sure the syntax makes it that the text is a literal value.
enum class Footing : uint8_t {
  loose,    // It may be a variable, or the next word of a sentence.
  plain,    // A literal given to a name.
  certain,  // A place that holds nothing but passwords: a URL, IDENTIFIED BY, .netrc.
};

// Whatever else speaks for or against a value. Each has a row in src/rules/detector/weights.toml.
enum class Hint : uint8_t {
  loose_footing,
  certain_footing,
  password_column,    // A cell under a title that promises a password.
  sent_encoded,       // Whoever encoded a login meant to send it.
  inside_call,        // The argument of a call that is not known to hand it on.
  may_be_expression,  // Bare, in code.
  stands_as_user,     // The user of a login with no real password.

  login_nearby,   // A user, a host or the like is named close by, or the name leaves no doubt.
  example_host,   // For a host that exists only in manuals.
  published_url,  // In the URL of a badge or a shared document.
  repeats_user,   // gorm:gorm@host

  password_in_name,  // Weighs nothing, but keeps a generated value from going unreported.
  message_name,      // ERROR_PASSWORD, showPassword
  other_pass,        // first_pass, render_pass
  qualified_name,    // PASSWORD_ORACLE
  ambiguous_name,    // password_field, PASSWORD_USER
  public_name,       // PUBLIC_API_KEY
  digest_name,       // SRCREV_auth or a file's name, over what may be a digest.
  cipher_name,       // encrypted_password, over what may be ciphertext.
  request_name,      // ClientToken

  very_short,
  lookup_key,       // What a mere `key` is when it is no secret: a fingerprint, a cache's key.
  holds_syntax,     // A piece that a template or a program has, and a password may have by chance.
  resembles_other,  // Much like a reference, a path, a pattern or public data.
  resembles_file,
  resembles_host,

  in_test,
  in_sample,
  in_translation,
  count,
};

class Hints {
 public:
  constexpr void add(Hint hint) { bits_ |= uint64_t{1} << static_cast<unsigned>(hint); }
  constexpr void add(Hints others) { bits_ |= others.bits_; }
  constexpr void add_if(bool holds, Hint hint) {
    if (holds) add(hint);
  }
  constexpr bool has(Hint hint) const { return (bits_ >> static_cast<unsigned>(hint) & 1) != 0; }

  template <typename Visit>
  void for_each(Visit visit) const {
    for (uint64_t left = bits_; left != 0; left &= left - 1) visit(static_cast<Hint>(std::countr_zero(left)));
  }

 private:
  uint64_t bits_ = 0;
};

// What a name, or the place of a value, says about the value.
struct Meaning {
  constexpr Meaning(Promise given = Promise::password) : promise(given) {}

  bool is_password() const { return promise == Promise::password; }
  bool may_be_chosen() const { return is_password() || promise == Promise::secret; }
  bool names_secret() const { return may_be_chosen() || promise == Promise::token; }
  bool may_name_secret() const { return names_secret() || promise == Promise::key; }
  bool has_keyword() const { return promise != Promise::none; }

  Meaning with(Hint hint) const {
    Meaning more = *this;
    more.hints.add(hint);
    return more;
  }
  // Promises are listed from the strongest down.
  Meaning at_most(Promise strongest) const {
    Meaning weaker = *this;
    weaker.promise = std::max(promise, strongest);
    return weaker;
  }

  Promise promise;
  Hints hints;
};

}  // namespace uscan::detect::passwords
