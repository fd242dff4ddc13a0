#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace uscan::unpack {

// The columns of a CREATE TABLE statement, in the order in which a record has their values.
std::vector<std::string> stored_columns(std::string_view sql);

}  // namespace uscan::unpack
