#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "uscan/detect/match.h"

// Pickles, protobuf, MessagePack, Parquet and their like put a string's length before it, and nothing after.
namespace uscan::detect {

// The length that the bytes before `at` state, if they look like such a prefix.
std::optional<size_t> stated_length(std::string_view bytes, size_t at);

// Appends each string that directly follows the name of a credential, as a value follows its key in a map.
void find_named_strings(std::string_view bytes, std::vector<Field>& out);

}  // namespace uscan::detect
