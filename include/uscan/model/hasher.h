#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "uscan/model/finding.h"

namespace uscan::model {

// Gives findings their identities. Immutable, so threads share it.
class Hasher {
 public:
  explicit Hasher(const std::optional<std::string>& key);
  ~Hasher();

  Digest secret_id(const Finding& finding) const;
  Digest fingerprint(const Finding& finding) const;
  Digest hash(std::initializer_list<std::string_view> parts) const;

 private:
  struct Prefixes;
  std::unique_ptr<Prefixes> prefixes_;
};

// Exactly 32 hex digits, in either case.
std::optional<Digest> parse_digest(std::string_view hex);
std::string to_hex(const Digest& digest);

}  // namespace uscan::model
