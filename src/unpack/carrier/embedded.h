#pragma once

#include <optional>
#include <string_view>

#include "format.h"

// Archives that do not start at byte 0: behind a script, appended to a program, or among its resources.
namespace uscan::unpack {

// How many bytes from its start tell an archive from a chance likeness.
inline constexpr size_t kEmbeddedHeadSize = size_t{4} << 10;

struct Embedded {
  size_t offset;
  Signature signature;
};

// Within a program only the usual kinds of resource are sought, since each more slows the search.
enum class Sought : uint8_t { resources, all };

// The first that starts in [from, to). `bytes` goes on for kEmbeddedHeadSize after that, unless the input ends.
std::optional<Embedded> find_embedded(std::string_view bytes, size_t from, size_t to, Sought sought);

}  // namespace uscan::unpack
