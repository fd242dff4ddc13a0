// Whatever the bytes, and however they are cut into pieces, the deflate decoder yields what zlib's does.

#include <cstdint>
#include <cstdlib>

#include "../unpack/inflate_oracle.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using uscan::unpack::Method;
  using namespace uscan::unpack::testing;
  constexpr Method kMethods[] = {Method::deflate, Method::gzip, Method::zlib, Method::deflate64};
  constexpr size_t kChoices = 3;
  if (size < kChoices) return 0;
  const Method method = kMethods[data[0] % std::size(kMethods)];
  const std::string_view stream(reinterpret_cast<const char*>(data) + kChoices, size - kChoices);
  // zlib cannot judge Deflate64, in which three bytes can stand for 64 KiB.
  const bool is_known = method != Method::deflate64;
  const std::string_view input = is_known ? stream : stream.substr(0, 200);
  const Inflated got = inflate_in_pieces(method, input, 1 + data[1] * data[1], 1 + data[2] * data[2]);
  const Inflated expected = is_known ? inflate_by_zlib(method, input) : inflate_in_pieces(method, input, size, 4096);
  if (!got.agrees_with(expected)) std::abort();
  return 0;
}
