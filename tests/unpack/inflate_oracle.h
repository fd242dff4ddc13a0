#pragma once

#define ZLIB_CONST
#include <zlib.h>

#include <string>

#include "../../src/unpack/archives/codec.h"

// The project's deflate decoder and zlib's, each run to the end of a stream, so that they can be compared.
namespace uscan::unpack::testing {

struct Inflated {
  std::string bytes;
  Codec::State state = Codec::State::more;
  size_t used = 0;

  // Two decoders may notice damage at different bytes, or one only after the input has run out.
  bool agrees_with(const Inflated& other) const {
    if (bytes != other.bytes) return false;
    return (is_broken() && other.is_broken()) || (state == other.state && used == other.used);
  }
  bool is_broken() const { return state == Codec::State::more || state == Codec::State::damaged; }
};

inline int window_bits_of(Method method) {
  if (method == Method::deflate) return -MAX_WBITS;
  return method == Method::gzip ? MAX_WBITS + 16 : MAX_WBITS;
}

inline Inflated inflate_by_zlib(Method method, std::string_view stream) {
  z_stream zlib{};
  inflateInit2(&zlib, window_bits_of(method));
  zlib.next_in = reinterpret_cast<const Bytef*>(stream.data());
  zlib.avail_in = stream.size();
  Inflated result;
  std::string piece(size_t{1} << 16, '\0');
  int status = Z_OK;
  while (status == Z_OK) {
    zlib.next_out = reinterpret_cast<Bytef*>(piece.data());
    zlib.avail_out = piece.size();
    status = inflate(&zlib, Z_NO_FLUSH);
    result.bytes.append(piece, 0, piece.size() - zlib.avail_out);
  }
  if (status == Z_STREAM_END) {
    result.state = Codec::State::ended;
  } else if (status != Z_BUF_ERROR) {
    const bool is_checksum = zlib.msg != nullptr && std::string_view(zlib.msg).ends_with("data check");
    result.state = is_checksum ? Codec::State::wrong_checksum : Codec::State::damaged;
  }
  result.used = zlib.total_in;
  inflateEnd(&zlib);
  return result;
}

inline Inflated inflate_in_pieces(Method method, std::string_view stream, size_t in_size, size_t out_size) {
  const std::unique_ptr<Codec> codec = make_codec(method);
  Inflated result;
  std::string piece(out_size, '\0');
  while (result.state == Codec::State::more) {
    // A copy, so that a sanitizer sees any read outside it.
    const std::string in(stream.substr(result.used, in_size));
    const Codec::Step step = codec->decode(in, piece);
    result.bytes.append(piece, 0, step.produced);
    result.used += step.used;
    result.state = step.state;
    if (step.used == 0 && step.produced == 0) break;
  }
  return result;
}

}  // namespace uscan::unpack::testing
