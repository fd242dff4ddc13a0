#pragma once

#include <memory>

#include "input.h"

namespace uscan::unpack {

// The decoded bytes of the Deflate64 stream at the front of `input`. It consumes that stream and nothing more.
std::unique_ptr<ByteSource> make_deflate64(Input& input);

}  // namespace uscan::unpack
