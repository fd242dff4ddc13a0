#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace uscan::git {

// The name of an object, in SHA-1 or SHA-256.
class ObjectId {
 public:
  static constexpr size_t kSha1Size = 20;
  static constexpr size_t kSha256Size = 32;

  static std::optional<ObjectId> from_hex(std::string_view hex);
  // `bytes` has one of the two sizes.
  static ObjectId from_bytes(std::string_view bytes);

  std::string hex() const;
  std::string_view bytes() const { return {reinterpret_cast<const char*>(bytes_.data()), size_}; }
  size_t size() const { return size_; }

  // Git writes zeros for "no object".
  bool is_null() const { return bytes_ == decltype(bytes_){}; }

  uint64_t prefix() const {
    uint64_t value = 0;
    std::memcpy(&value, bytes_.data(), sizeof value);
    return value;
  }

  auto operator<=>(const ObjectId&) const = default;

  struct Hash {
    size_t operator()(const ObjectId& id) const { return id.prefix(); }
  };

 private:
  std::array<uint8_t, kSha256Size> bytes_{};
  uint8_t size_ = 0;
};

}  // namespace uscan::git
