#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace uscan::sources {

// A value in a server's JSON. Asking for what is not there, or is of another type, gives nothing and never throws.
class Json {
 public:
  // Nothing if it is not JSON, or has so many values that they would not fit in memory.
  static Json parse(std::string_view text);

  Json operator[](std::string_view key) const;

  bool exists() const;  // And is not null.
  bool is_array() const;
  bool is_object() const;
  bool is_true() const;
  std::string text() const;
  std::optional<uint64_t> number() const;
  std::vector<Json> elements() const;
  std::vector<std::string> keys() const;

 private:
  explicit Json(std::shared_ptr<const nlohmann::json> value = nullptr) : value_(std::move(value)) {}

  std::shared_ptr<const nlohmann::json> value_;  // It keeps the whole document alive.
};

}  // namespace uscan::sources
