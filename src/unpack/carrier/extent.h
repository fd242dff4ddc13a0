#pragma once

#include <memory>

#include "format.h"
#include "input.h"

namespace uscan::unpack {

// Consumes the zip or 7z archive at the front of `input`, and returns it as a source that can seek. One that does not
// say where it ends takes the rest.
Result<std::unique_ptr<ByteSource>, Failure> take_archive(Input& input, Format format);

}  // namespace uscan::unpack
