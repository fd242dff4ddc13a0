#pragma once

#include <memory>

#include "archives/codec.h"

// Deflate (RFC 1951) is decoded here because no library of Debian's is fast, streams and links statically: zlib has a
// third of this speed, libdeflate needs the whole output in memory and yields none of a damaged stream, and ISA-L comes
// only as a shared library. Nor does any read Deflate64, which Windows writes for large files: the same with a window
// of 64 KiB and longer matches. The tests hold this decoder to what zlib yields, on damaged streams too.
namespace uscan::unpack {

// For Method::deflate or Method::deflate64.
std::unique_ptr<Codec> make_inflate(Method method);

// For Method::gzip or Method::zlib, which put deflate between a header and a checksum.
std::unique_ptr<Codec> make_wrapped_inflate(Method method);

}  // namespace uscan::unpack
