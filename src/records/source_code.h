#pragma once

#include <string_view>

namespace uscan::records {

// Whether both the name and the first line are those of a program. Most of what is scanned is, and no reader looks at
// it.
bool is_source_code(std::string_view path, std::string_view head);

bool is_named_table(std::string_view path);

}  // namespace uscan::records
