#pragma once

#include <zlib.h>

#include <memory>
#include <optional>

#include "uscan/base/byte_source.h"
#include "uscan/fs/mapped_file.h"

struct libdeflate_decompressor;

namespace uscan::git {

// Inflates a zlib stream in one call, which libdeflate does in a third of zlib's time. One per thread.
class Inflater {
 public:
  Inflater();

  // The length of the stream at the start of `input`, if it is sound and fills `output` exactly.
  std::optional<size_t> inflate(std::string_view input, std::span<char> output);

 private:
  std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor_;
};

uint32_t continue_crc(uint32_t crc, std::string_view bytes);

// Inflates a zlib stream in a file bit by bit. Whatever goes wrong is reported as `damage`.
class InflatingSource final : public ByteSource {
 public:
  InflatingSource(const fs::MappedFile& file, uint64_t offset, Failure damage);
  ~InflatingSource() override;

  // From here on, exactly this many bytes must come.
  void expect_size(uint64_t size) { left_ = size; }

  // What the CRC must be of the file's bytes from `offset` to the end of the stream.
  void expect_crc(uint64_t offset, uint32_t crc);

  ReadResult read(std::span<char> into) override;

 private:
  size_t inflate_some(std::span<char> into);
  bool has_ended_well() const;

  const fs::MappedFile& file_;
  uint64_t offset_;
  const Failure damage_;
  z_stream stream_{};
  int status_;
  std::optional<uint64_t> left_;
  std::optional<uint32_t> expected_crc_;
  uint32_t crc_ = 0;
};

}  // namespace uscan::git
