#pragma once

#include "extractors/moved_strings.h"
#include "input.h"

namespace uscan::unpack {

// An .xls file keeps the text of all cells in one table, far from their columns' titles, and cuts it into records at
// any place. Moves the strings that have a credential's title, or are cut. `streams` are those of a compound file, each
// in one piece. What is damaged stays where it is.
MovedStrings move_strings_of_workbooks(Input& streams);

}  // namespace uscan::unpack
