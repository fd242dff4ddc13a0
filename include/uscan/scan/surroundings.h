#pragma once

#include <span>
#include <string_view>

#include "uscan/detect/match.h"
#include "uscan/model/finding.h"

namespace uscan::scan {

// Room for a session token between the two halves of a key pair.
inline constexpr size_t kSurroundingsSize = size_t{3} << 10;

// `matches` are all those of the text, in order. Those that were encoded appear decoded.
model::Surroundings make_surroundings(std::string_view text, std::span<const detect::Match> matches, size_t index);

}  // namespace uscan::scan
