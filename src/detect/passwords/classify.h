#pragma once

#include "search.h"

namespace uscan::detect::passwords {

// The most specific rule for a named value. Runs only for what is reported, so it may look around at leisure.
Kind classify(const Search& search, const Clue& clue, Shape shape);

// For a credential in a header: curl's rule if the header is one of its options, else `otherwise`.
Kind kind_of_header(const Haystack& text, size_t at, Kind otherwise);

}  // namespace uscan::detect::passwords
