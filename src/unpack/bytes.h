#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "uscan/base/failure.h"

// Bounds-safe access to the fields of binary formats.
namespace uscan::unpack {

// As much of the range as exists.
constexpr std::string_view slice(std::string_view bytes, uint64_t at, uint64_t size = UINT64_MAX) {
  return at < bytes.size() ? bytes.substr(at, size) : std::string_view();
}

// Bytes past the end are left out of the number.
constexpr uint64_t big_endian(std::string_view bytes, uint64_t at, size_t size) {
  uint64_t value = 0;
  for (const char c : slice(bytes, at, size)) value = value << 8 | static_cast<uint8_t>(c);
  return value;
}

constexpr uint64_t little_endian(std::string_view bytes, uint64_t at, size_t size) {
  const std::string_view field = slice(bytes, at, size);
  uint64_t value = 0;
  for (size_t i = field.size(); i-- > 0;) value = value << 8 | static_cast<uint8_t>(field[i]);
  return value;
}

constexpr uint8_t byte_at(std::string_view bytes, uint64_t at) {
  return at < bytes.size() ? static_cast<uint8_t>(bytes[at]) : 0;
}

constexpr bool contains(std::string_view bytes, std::string_view part) {
  return bytes.find(part) != std::string_view::npos;
}

constexpr std::string_view until_nul(std::string_view bytes) { return bytes.substr(0, bytes.find('\0')); }

uint32_t crc32_of(std::string_view bytes);

inline Failure corrupt(std::string message) { return {ErrorReason::corrupt, std::move(message)}; }

}  // namespace uscan::unpack
