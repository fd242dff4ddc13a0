#pragma once

#include <string_view>

#include "evidence.h"

// What stands where a secret could, and is none.
namespace uscan::detect::passwords {

// Whether all of `value` has the form of something else: ${NAME}, a URL, a date, ciphertext, ****.
bool is_something_else(std::string_view value);

// How a part of `value` is like a template, a path, a host, a program or public data. A password can be, by chance.
Hints resemblances_of(std::string_view value);

// Whether `value` has the size and the alphabet of a digest, in hex or in padded base64.
bool may_be_digest(std::string_view value);

// Whether `name` ends as the name of a file does, and a setting's name does not.
bool has_file_extension(std::string_view name);

}  // namespace uscan::detect::passwords
