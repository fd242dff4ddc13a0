#pragma once

#include <cstdint>
#include <string_view>

namespace uscan::records {

// What an input's name says of its syntax, unless its first line belies that.
enum class NameHint : uint8_t {
  program,       // Most of what is scanned. No reader looks at it.
  other_syntax,  // It may hold records, but it is not delimited text.
  table,
  none,
};

NameHint hint_of(std::string_view path, std::string_view head);

}  // namespace uscan::records
