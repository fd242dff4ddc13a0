#define ZLIB_CONST
#include <libdeflate.h>
#include <zlib.h>

#include <string>

#include "archives/deflate/inflate.h"
#include "bytes.h"

namespace uscan::unpack {
namespace {

constexpr int kGzipWrapper = 16;  // Added to zlib's window bits.
constexpr int kAtBlock = 128;     // In zlib's data_type.
constexpr size_t kFieldSize = 4;

// zlib reads the header, and libdeflate computes the checksum.
class WrappedInflate final : public Codec {
 public:
  explicit WrappedInflate(bool is_gzip) : is_gzip_(is_gzip), checksum_(is_gzip ? 0 : 1) {
    if (inflateInit2(&header_, MAX_WBITS + (is_gzip ? kGzipWrapper : 0)) != Z_OK) state_ = State::out_of_memory;
  }
  ~WrappedInflate() override { inflateEnd(&header_); }

  Step decode(std::string_view in, std::span<char> out) override {
    const size_t given = in.size();
    size_t produced = 0;
    if (state_ == State::more && !body_) read_header(in);
    if (state_ == State::more && body_ && !has_body_ended_) produced = read_body(in, out);
    if (state_ == State::more && has_body_ended_) read_trailer(in);
    return {given - in.size(), produced, state_};
  }

 private:
  void read_header(std::string_view& in) {
    Bytef unused = 0;
    header_.next_in = reinterpret_cast<const Bytef*>(in.data());
    header_.avail_in = in.size();
    header_.next_out = &unused;
    const int status = inflate(&header_, Z_BLOCK);
    in.remove_prefix(in.size() - header_.avail_in);
    if (status != Z_OK && status != Z_BUF_ERROR) {
      state_ = State::damaged;
    } else if ((header_.data_type & kAtBlock) != 0) {
      body_ = make_inflate(Method::deflate);
    }
  }

  size_t read_body(std::string_view& in, std::span<char> out) {
    const Step step = body_->decode(in, out);
    in.remove_prefix(step.used);
    if (step.produced > 0) {
      checksum_ = (is_gzip_ ? libdeflate_crc32 : libdeflate_adler32)(checksum_, out.data(), step.produced);
    }
    size_ += step.produced;
    has_body_ended_ = step.state == State::ended;
    if (!has_body_ended_) state_ = step.state;
    return step.produced;
  }

  void read_trailer(std::string_view& in) {
    if (!has_trailer(kFieldSize, in)) return;
    if ((is_gzip_ ? little_endian(trailer_, 0, kFieldSize) : big_endian(trailer_, 0, kFieldSize)) != checksum_) {
      state_ = State::wrong_checksum;
    } else if (!is_gzip_) {
      state_ = State::ended;
    } else if (has_trailer(2 * kFieldSize, in)) {
      state_ = little_endian(trailer_, kFieldSize, kFieldSize) == size_ ? State::ended : State::damaged;
    }
  }

  bool has_trailer(size_t size, std::string_view& in) {
    for (; trailer_.size() < size && !in.empty(); in.remove_prefix(1)) trailer_ += in.front();
    return trailer_.size() >= size;
  }

  bool is_gzip_;
  State state_ = State::more;
  z_stream header_{};
  std::unique_ptr<Codec> body_;
  bool has_body_ended_ = false;
  uint32_t checksum_;
  uint32_t size_ = 0;  // Modulo 4 GiB, as gzip keeps it.
  std::string trailer_;
};

}  // namespace

std::unique_ptr<Codec> make_wrapped_inflate(Method method) {
  return std::make_unique<WrappedInflate>(method == Method::gzip);
}

}  // namespace uscan::unpack
