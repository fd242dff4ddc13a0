#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "uscan/git/object.h"
#include "uscan/unpack/content.h"

namespace uscan::sources {

// How to read a text that needs no unpacking, and so can be scanned where it lies, as most files on disk are.
// `known_plain` are stretches that were copied from such a text.
std::optional<unpack::Content> as_plain_text(std::string_view bytes, std::span<const Copy> known_plain = {});

}  // namespace uscan::sources
