#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace uscan {

// A character reference of HTML or XML: &quot; &#47; &#x2F;
struct Entity {
  char32_t value;
  size_t size;
};

// The one that `text` starts with. Of the named ones, only those that programs write for ASCII are known.
std::optional<Entity> first_entity(std::string_view text);

// Appends the text of an element, with its character references resolved.
void append_without_entities(std::string_view text, std::string& out);

}  // namespace uscan
