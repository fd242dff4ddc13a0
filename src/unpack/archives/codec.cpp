#include "archives/codec.h"

#include <brotli/decode.h>
#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <utility>

#include "archives/deflate/inflate.h"

namespace uscan::unpack {
namespace {

// libbz2 and liblzma have streams of the same shape.
template <typename Stream, typename Run>
Codec::Step run_stream(Stream& stream, std::string_view in, std::span<char> out, Run run) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = static_cast<unsigned>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<unsigned>(out.size());
  const Codec::State state = run();
  return {in.size() - stream.avail_in, out.size() - stream.avail_out, state};
}

class Bzip2 final : public Codec {
 public:
  Bzip2() : ready_(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK) {}
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  Step decode(std::string_view in, std::span<char> out) override {
    return run_stream(stream_, in, out, [&] {
      const int status = ready_ ? BZ2_bzDecompress(&stream_) : BZ_MEM_ERROR;
      if (status == BZ_OK) return State::more;
      if (status == BZ_STREAM_END) return State::ended;
      return status == BZ_MEM_ERROR ? State::out_of_memory : State::damaged;
    });
  }

 private:
  bz_stream stream_{};
  bool ready_;
};

class Lzma final : public Codec {
 public:
  explicit Lzma(Method method)
      : start_status_(method == Method::xz     ? lzma_stream_decoder(&stream_, UINT64_MAX, 0)
                      : method == Method::lzip ? lzma_lzip_decoder(&stream_, UINT64_MAX, 0)
                                               : lzma_alone_decoder(&stream_, UINT64_MAX)) {}
  ~Lzma() override { lzma_end(&stream_); }

  Step decode(std::string_view in, std::span<char> out) override {
    return run_stream(stream_, in, out, [&] {
      const lzma_ret status = start_status_ == LZMA_OK ? lzma_code(&stream_, LZMA_RUN) : start_status_;
      if (status == LZMA_OK || status == LZMA_BUF_ERROR) return State::more;
      if (status == LZMA_STREAM_END) return State::ended;
      if (status == LZMA_OPTIONS_ERROR) return State::unsupported;
      return status == LZMA_MEM_ERROR ? State::out_of_memory : State::damaged;
    });
  }

  uint64_t window_size() const override { return lzma_memusage(&stream_); }

 private:
  lzma_stream stream_{};
  lzma_ret start_status_;
};

class Zstd final : public Codec {
 public:
  Zstd() {
    const int largest = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    if (context_) ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, largest);
  }

  Step decode(std::string_view in, std::span<char> out) override {
    if (!context_) return {0, 0, State::out_of_memory};
    // A call that fails tells nothing of its output, so each gets at most one block, and first flushes the last one.
    ZSTD_inBuffer from{in.data(), is_flushing_ ? 0 : std::min(in.size(), wanted_), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(status) != 0) return {from.pos, to.pos, state_of(ZSTD_getErrorCode(status))};
    const bool was_flushing = std::exchange(is_flushing_, to.pos == to.size);
    wanted_ = status;
    if (was_flushing && to.pos == 0 && status != 0) return decode(in, out);
    return {from.pos, to.pos, status == 0 ? State::ended : State::more};
  }

  uint64_t window_size() const override { return ZSTD_sizeof_DCtx(context_.get()); }

 private:
  static State state_of(ZSTD_ErrorCode code) {
    if (code == ZSTD_error_checksum_wrong) return State::wrong_checksum;
    if (code == ZSTD_error_dictionary_wrong) return State::unsupported;
    const bool is_memory = code == ZSTD_error_memory_allocation || code == ZSTD_error_frameParameter_windowTooLarge;
    return is_memory ? State::out_of_memory : State::damaged;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  size_t wanted_ = 1;
  bool is_flushing_ = false;
};

class Lz4 final : public Codec {
 public:
  Lz4() { LZ4F_createDecompressionContext(&context_, LZ4F_VERSION); }
  ~Lz4() override { LZ4F_freeDecompressionContext(context_); }

  Step decode(std::string_view in, std::span<char> out) override {
    if (context_ == nullptr) return {0, 0, State::out_of_memory};
    // As with zstd: never more than the block that it asks for, so that damage further on loses no output.
    size_t used = std::min(in.size(), wanted_);
    size_t produced = out.size();
    wanted_ = LZ4F_decompress(context_, out.data(), &produced, in.data(), &used, nullptr);
    if (LZ4F_isError(wanted_) != 0) return {0, 0, State::damaged};
    return {used, produced, wanted_ == 0 ? State::ended : State::more};
  }

 private:
  LZ4F_dctx* context_ = nullptr;
  size_t wanted_ = 1;
};

class Brotli final : public Codec {
 public:
  Step decode(std::string_view in, std::span<char> out) override {
    if (!state_) return {0, 0, State::out_of_memory};
    size_t in_left = in.size();
    size_t out_left = out.size();
    const auto* from = reinterpret_cast<const uint8_t*>(in.data());
    auto* to = reinterpret_cast<uint8_t*>(out.data());
    const BrotliDecoderResult result =
        BrotliDecoderDecompressStream(state_.get(), &in_left, &from, &out_left, &to, nullptr);
    State state = State::more;
    if (result == BROTLI_DECODER_RESULT_SUCCESS) state = State::ended;
    if (result == BROTLI_DECODER_RESULT_ERROR) state = State::damaged;
    return {in.size() - in_left, out.size() - out_left, state};
  }

 private:
  std::unique_ptr<BrotliDecoderState, decltype(&BrotliDecoderDestroyInstance)> state_{
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance};
};

}  // namespace

std::unique_ptr<Codec> make_codec(Method method) {
  switch (method) {
    case Method::gzip:
    case Method::zlib:
      return make_wrapped_inflate(method);
    case Method::deflate:
    case Method::deflate64:
      return make_inflate(method);
    case Method::bzip2:
      return std::make_unique<Bzip2>();
    case Method::zstd:
      return std::make_unique<Zstd>();
    case Method::lz4:
      return std::make_unique<Lz4>();
    case Method::brotli:
      return std::make_unique<Brotli>();
    default:
      return std::make_unique<Lzma>(method);
  }
}

Trial try_decoding(Method method, std::string_view head) {
  const std::unique_ptr<Codec> codec = make_codec(method);
  std::array<char, size_t{16} << 10> scratch;
  Trial trial;
  while (trial.state == Codec::State::more && trial.produced < Trial::kMostProduced) {
    const Codec::Step step = codec->decode(head.substr(trial.used), scratch);
    trial = {step.state, trial.used + step.used, trial.produced + step.produced};
    if (step.used == 0 && step.produced == 0) break;
  }
  return trial;
}

}  // namespace uscan::unpack
