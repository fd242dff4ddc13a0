#include "inflate.h"

#include <libdeflate.h>

#include <algorithm>
#include <new>

namespace uscan::git {
namespace {

constexpr size_t kLongestStep = size_t{1} << 20;

}  // namespace

Inflater::Inflater() : decompressor_(libdeflate_alloc_decompressor(), libdeflate_free_decompressor) {
  if (!decompressor_) throw std::bad_alloc();
}

std::optional<size_t> Inflater::inflate(std::string_view input, std::span<char> output) {
  size_t used = 0;
  const libdeflate_result result = libdeflate_zlib_decompress_ex(decompressor_.get(), input.data(), input.size(),
                                                                 output.data(), output.size(), &used, nullptr);
  if (result != LIBDEFLATE_SUCCESS) return std::nullopt;
  return used;
}

uint32_t continue_crc(uint32_t crc, std::string_view bytes) {
  return libdeflate_crc32(crc, bytes.data(), bytes.size());
}

InflatingSource::InflatingSource(const fs::MappedFile& file, uint64_t offset, Failure damage)
    : file_(file), offset_(offset), damage_(std::move(damage)), status_(inflateInit(&stream_)) {
  if (status_ != Z_OK) throw std::bad_alloc();
}

InflatingSource::~InflatingSource() { inflateEnd(&stream_); }

void InflatingSource::expect_crc(uint64_t offset, uint32_t crc) {
  expected_crc_ = crc;
  crc_ = continue_crc(0, file_.bytes().substr(offset, offset_ - offset));
}

ReadResult InflatingSource::read(std::span<char> into) {
  if (into.empty()) return size_t{0};
  size_t size = 0;
  while (size == 0 && status_ == Z_OK) size = inflate_some(into);
  if (left_) {
    if (size > *left_) status_ = Z_DATA_ERROR;
    size = std::min<uint64_t>(size, *left_);
    *left_ -= size;
  }
  if (size == 0 && !has_ended_well()) return damage_;
  return size;
}

size_t InflatingSource::inflate_some(std::span<char> into) {
  const std::string_view input = file_.bytes().substr(offset_, kLongestStep);
  const size_t room = std::min(into.size(), kLongestStep);
  stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
  stream_.avail_in = static_cast<uInt>(input.size());
  stream_.next_out = reinterpret_cast<Bytef*>(into.data());
  stream_.avail_out = static_cast<uInt>(room);
  status_ = ::inflate(&stream_, Z_NO_FLUSH);
  const std::string_view used = input.substr(0, input.size() - stream_.avail_in);
  if (expected_crc_) crc_ = continue_crc(crc_, used);
  offset_ += used.size();
  file_.note_read(used.size());
  return room - stream_.avail_out;
}

bool InflatingSource::has_ended_well() const {
  return status_ == Z_STREAM_END && left_.value_or(0) == 0 && expected_crc_.value_or(crc_) == crc_;
}

}  // namespace uscan::git
