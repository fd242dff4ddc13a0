#pragma once

#include <optional>
#include <string>

#include "archives/decompressor.h"
#include "archives/zip_directory.h"
#include "input.h"

namespace uscan::unpack {

// The decoded data of one zip member.
class ZipMember final : public ByteSource {
 public:
  // Why the member cannot be decoded at all, if so.
  static std::optional<Failure> obstacle(const ZipEntry& entry);

  // The data starts at `begin` and ends by `end`. The checksum is verified if the entry has it.
  ZipMember(ByteSource& whole, uint64_t begin, uint64_t end, const ZipEntry& entry, bool has_checksum, Budget& budget);

  ReadResult read(std::span<char> into) override;

  // How much of the stored data has been used.
  uint64_t used() const { return stored_.position(); }
  bool failed() const { return failed_; }

 private:
  std::string lzma_header_;
  Range range_;
  ReplaySource with_header_;
  Input stored_;
  std::unique_ptr<ByteSource> decompressor_;
  std::optional<uint64_t> expected_crc_;
  uint64_t crc_ = 0;
  bool failed_ = false;
};

}  // namespace uscan::unpack
