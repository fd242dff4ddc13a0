#pragma once

#include <cstdint>
#include <string_view>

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
  none,         // A reference, a path, a sentence, a keyword, a mask.
};

Shape shape_of(std::string_view value);

// For a cell of a column of passwords, where nothing is code, a path or a name.
Shape shape_of_cell(std::string_view value);

// A quick test that most words fail, for the names under which only a generated value counts.
bool may_be_generated(std::string_view value);

}  // namespace uscan::detect::passwords
