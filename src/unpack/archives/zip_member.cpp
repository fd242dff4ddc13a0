#include "archives/zip_member.h"

#include <libdeflate.h>

#include "bytes.h"

namespace uscan::unpack {
namespace {

constexpr uint64_t kStored = 0;
constexpr uint64_t kLzma = 14;
constexpr size_t kZipLzmaHeaderSize = 9;

std::optional<Method> method_of(const ZipEntry& entry) {
  switch (entry.method) {
    case 8:
      return Method::deflate;
    case 9:
      return Method::deflate64;
    case 12:
      return Method::bzip2;
    case kLzma:
      return Method::lzma;
    case 93:
      return Method::zstd;
    case 95:
      return Method::xz;
    default:
      return std::nullopt;
  }
}

// A zip has its own header before LZMA data. This is the one that a .lzma file would have.
std::string standard_lzma_header(ByteSource& whole, uint64_t begin, const ZipEntry& entry) {
  if (entry.method != kLzma) return {};
  std::string header = read_range(whole, begin + 4, 5);
  const bool has_end_marker = (entry.flags & 2) != 0;
  for (int shift = 0; shift < 64; shift += 8) header += static_cast<char>(has_end_marker ? 0xff : entry.size >> shift);
  return header;
}

}  // namespace

std::optional<Failure> ZipMember::obstacle(const ZipEntry& entry) {
  if (entry.is_encrypted()) return Failure{ErrorReason::encrypted, "the member is encrypted"};
  if (entry.method == kStored || method_of(entry)) return std::nullopt;
  return Failure{ErrorReason::unsupported,
                 "zip compression method " + std::to_string(entry.method) + " cannot be read"};
}

ZipMember::ZipMember(ByteSource& whole, uint64_t begin, uint64_t end, const ZipEntry& entry, bool has_checksum,
                     Budget& budget)
    : lzma_header_(standard_lzma_header(whole, begin, entry)),
      range_(whole, lzma_header_.empty() ? begin : begin + kZipLzmaHeaderSize, end),
      with_header_(lzma_header_, range_),
      stored_(with_header_, budget, Origin::counted) {
  if (has_checksum) expected_crc_ = entry.crc;
  const std::optional<Method> method = method_of(entry);
  if (begin >= end || entry.method == kStored) return;
  if (entry.stored_size > kSniffSize) stored_.read_in_bulk();
  if (method) decompressor_ = std::make_unique<Decompressor>(stored_, budget, *method, "compressed");
}

ReadResult ZipMember::read(std::span<char> into) {
  ReadResult got = decompressor_ ? decompressor_->read(into) : stored_.read(into);
  if (got && *got > 0) {
    crc_ = libdeflate_crc32(crc_, into.data(), *got);
  } else if (got && expected_crc_.value_or(crc_) != crc_) {
    got = corrupt("the data is cut short or does not match its checksum");
  }
  failed_ = !got;
  return got;
}

}  // namespace uscan::unpack
