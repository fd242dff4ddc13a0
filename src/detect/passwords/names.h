#pragma once

#include <string_view>

#include "evidence.h"

namespace uscan::detect::passwords {

Meaning meaning_of(std::string_view name);

// What a name says only together with its value: that it is a digest, or ciphertext. Asked only of a likely value.
Hints hints_of_pair(std::string_view name, Promise promise, std::string_view value);

// Whether the name is of something kept beside secrets: username, client_id, host.
bool describes_secret(std::string_view name);

}  // namespace uscan::detect::passwords
