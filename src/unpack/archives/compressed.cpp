#include <optional>
#include <string>

#include "archives/decompressor.h"
#include "archives/readers.h"
#include "bytes.h"

namespace uscan::unpack {
namespace {

// Any bytes can look like the start of a stream, and each attempt sets up a decoder.
constexpr int kMaxRecoveries = 64;
constexpr size_t kMagicSize = 3;
constexpr size_t kHeaderSize = 32;

bool starts_stream(std::string_view bytes, Format format) {
  const bool is_skippable_frame = (little_endian(bytes, 0, 4) & ~0xfU) == 0x184d2a50;
  if (is_skippable_frame) return format == Format::zstd || format == Format::lz4;
  const std::optional<Signature> signature = identify(bytes.substr(0, kHeaderSize));
  return signature && signature->format == format;
}

// Streams of one format that follow each other are one file, as `cat a.gz b.gz` makes.
class JoinedStreams final : public ByteSource {
 public:
  JoinedStreams(Layer& layer, const Signature& signature) : layer_(layer), signature_(signature) { start(); }

  ReadResult read(std::span<char> into) override {
    Input& input = layer_.input();
    for (;;) {
      ReadResult got = stream_->read(into);
      failure_ = got ? std::nullopt : std::optional(got.error().reason);
      if (!got || *got > 0) return got;
      if (!input.skip_zeros() || !starts_stream(input.peek(kHeaderSize), signature_.format)) return got;
      start();
    }
  }

  std::optional<ErrorReason> failure() const { return failure_; }

 private:
  void start() {
    stream_.reset();
    stream_ =
        std::make_unique<Decompressor>(layer_.input(), layer_.budget(), *method_of(signature_.format), signature_.name);
  }

  Layer& layer_;
  Signature signature_;
  std::unique_ptr<Decompressor> stream_;
  std::optional<ErrorReason> failure_;
};

std::optional<ErrorReason> open_streams(Layer& layer, const Signature& signature) {
  JoinedStreams streams(layer, signature);
  layer.open_decompressed(streams);
  return streams.failure();
}

bool skip_to_stream(Input& input, std::string_view magic, Format format) {
  while (input.skip_to(magic)) {
    if (starts_stream(input.peek(kHeaderSize), format)) return true;
    input.consume(1);
  }
  return false;
}

}  // namespace

std::optional<Method> method_of(Format format) {
  constexpr std::pair<Format, Method> kMethods[] = {
      {Format::gzip, Method::gzip}, {Format::zlib, Method::zlib}, {Format::bzip2, Method::bzip2},
      {Format::xz, Method::xz},     {Format::lzma, Method::lzma}, {Format::lzip, Method::lzip},
      {Format::zstd, Method::zstd}, {Format::lz4, Method::lz4},   {Format::brotli, Method::brotli}};
  for (const auto& [known, method] : kMethods) {
    if (known == format) return method;
  }
  return std::nullopt;
}

void read_joined_streams(Layer& layer, const Signature& signature) { open_streams(layer, signature); }

void read_compressed(Layer& layer, const Signature& signature) {
  Input& input = layer.input();
  const std::string magic(input.peek(kMagicSize).substr(0, kMagicSize));
  for (int attempt = 0; attempt < kMaxRecoveries && !layer.halted(); ++attempt) {
    const uint64_t start = input.position();
    const std::optional<ErrorReason> failure = open_streams(layer, signature);
    if (!failure) return layer.open_stray(input);
    if (input.position() == start) input.skip(1);
    if (failure != ErrorReason::corrupt || !skip_to_stream(input, magic, signature.format)) return;
  }
}

}  // namespace uscan::unpack
