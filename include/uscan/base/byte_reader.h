#pragma once

#include <cstdint>
#include <string_view>

namespace uscan {

// Takes fields off untrusted bytes. Past their end it gives zeros and empty views, so callers check once.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(size_t size) {
    if (size > rest_.size()) {
      fail();
      return {};
    }
    const std::string_view field = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return field;
  }

  uint8_t take_byte() {
    const std::string_view field = take(1);
    return field.empty() ? 0 : static_cast<uint8_t>(field.front());
  }

  // The delimiter is dropped.
  std::string_view take_until(char delimiter) {
    const std::string_view field = take(rest_.find(delimiter));
    take(1);
    return field;
  }

  template <typename Number>
  Number take_big_endian() {
    Number value = 0;
    for (const char byte : take(sizeof value)) value = static_cast<Number>(value << 8 | static_cast<uint8_t>(byte));
    return value;
  }

  // Git's offset encoding: seven bits a byte, highest first. Each further byte adds one, so that a number has only one
  // spelling.
  uint64_t take_offset() {
    uint8_t byte = take_byte();
    uint64_t offset = byte & 0x7F;
    while ((byte & 0x80) != 0) {
      if (offset >> 56 != 0) fail();
      byte = take_byte();
      offset = (offset + 1) << 7 | (byte & 0x7F);
    }
    return offset;
  }

  // Git's size encoding: seven bits a byte, lowest first, and here at most 56 in all.
  uint64_t take_size() {
    uint64_t size = 0;
    for (unsigned shift = 0; shift < 56; shift += 7) {
      const uint8_t byte = take_byte();
      size |= uint64_t{byte & 0x7FU} << shift;
      if ((byte & 0x80) == 0) return size;
    }
    fail();
    return 0;
  }

  size_t left() const { return rest_.size(); }
  bool failed() const { return failed_; }

 private:
  void fail() {
    failed_ = true;
    rest_ = {};
  }

  std::string_view rest_;
  bool failed_ = false;
};

}  // namespace uscan
