#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace uscan::records {

// How a quote is written inside a string. Doubling is understood in both.
enum class Escapes : uint8_t { doubling, backslash };

struct StringEnd {
  size_t at;  // Of the closing quote. Without one, where the search can go on once there is more text.
  bool is_closed;
};

// `from` is inside the string. `is_last` says that nothing follows `text`.
StringEnd find_string_end(std::string_view text, size_t from, char quote, Escapes escapes, bool is_last);

// What the inside of a string stands for. Valid until `scratch` is used again.
std::string_view unquote(std::string_view inside, char quote, Escapes escapes, std::string& scratch);

}  // namespace uscan::records
