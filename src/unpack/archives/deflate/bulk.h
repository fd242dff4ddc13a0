#pragma once

#include "archives/deflate/code_table.h"

namespace uscan::unpack {

// Where a decoder stands in its input and in its window.
struct InflateCursor {
  const char* in = nullptr;
  const char* in_end = nullptr;
  uint64_t bits = 0;  // Taken from the input but not yet used, the first lowest. Zeros lie above them.
  uint32_t bit_count = 0;
  char* window = nullptr;  // The oldest byte that a match may copy.
  char* out = nullptr;
  char* out_end = nullptr;
};

// How far past `out_end` inflate_in_bulk() may scribble.
inline constexpr size_t kBulkOverrun = 64;

// Decodes literals and matches for as long as they fit and input is plenty, which spares it most checks. It stops
// before anything else, whether the end of the block or damage, and keeps no whole byte that it has not used.
// Needs `bit_count` under 8. Deflate64's matches have too many bits for it.
void inflate_in_bulk(InflateCursor& cursor, const LiteralTable& literals, const DistanceTable& distances);

}  // namespace uscan::unpack
