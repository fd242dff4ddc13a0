#pragma once

#include <span>
#include <string_view>

#include "uscan/detect/match.h"
#include "uscan/model/events.h"

namespace uscan::scan {

// The whole lines that hold [begin, end), without the last line end, up to kMaxContextDistance on each side.
std::string_view lines_around(std::string_view text, size_t begin, size_t end);

// `matches` are all those of the text, in order, wanted or not: each is masked.
model::Excerpt make_excerpt(std::string_view text, std::span<const detect::Match> matches, size_t index);

}  // namespace uscan::scan
