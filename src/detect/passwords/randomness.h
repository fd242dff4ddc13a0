#pragma once

#include <string_view>

namespace uscan::detect::passwords {

// Whether the letters and digits of `value` are far likelier drawn at random than spelt as words and numbers.
// Entropy cannot tell: "getUserByName" has as much as a random string of its length.
bool looks_generated(std::string_view value);

// Whether letters with nothing between them are as likely words run together as a random draw.
bool reads_as_words(std::string_view letters);

// Whether most of `value` is a walk along the alphabet, the digits or the keyboard, or a short piece repeated.
bool looks_typed(std::string_view value);

}  // namespace uscan::detect::passwords
