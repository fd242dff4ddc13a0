#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace uscan::unpack {

// One compressed stream's decoder. These wrap the libraries directly, because libarchive's filters skip gzip's
// checksum, lose output on truncation, drop trailing bytes and put no limit on memory.
class Codec {
 public:
  enum class State : uint8_t { more, ended, damaged, wrong_checksum, unsupported, out_of_memory };

  struct Step {
    size_t used;
    size_t produced;
    State state;
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // Both sizes must fit 32 bits.
  virtual Step decode(std::string_view in, std::span<char> out) = 0;

  // How much history the stream has asked for so far. Small fixed windows count as none.
  virtual uint64_t window_size() const { return 0; }
};

enum class Method : uint8_t { gzip, zlib, deflate, deflate64, bzip2, xz, lzma, lzip, zstd, lz4, brotli };

std::unique_ptr<Codec> make_codec(Method method);

// What came of decoding the first bytes of what may be a stream.
struct Trial {
  Codec::State state = Codec::State::more;
  size_t used = 0;
  size_t produced = 0;

  // Enough beside a magic.
  bool is_likely() const { return state == Codec::State::ended || (state == Codec::State::more && used >= 32); }
  // Enough without one: chance does not get this far.
  bool is_certain() const {
    return produced > 0 && (state == Codec::State::ended ||
                            (state == Codec::State::more && (used >= 4096 || produced >= kMostProduced)));
  }

  static constexpr size_t kMostProduced = size_t{256} << 10;
};

Trial try_decoding(Method method, std::string_view head);

}  // namespace uscan::unpack
