#pragma once

#include "extractors/moved_strings.h"
#include "input.h"

namespace uscan::unpack {

// Moves the cells of a .doc file's tables that have a credential's title. `streams` are those of a compound file, each
// in one piece.
MovedStrings move_cells_of_documents(Input& streams);

}  // namespace uscan::unpack
