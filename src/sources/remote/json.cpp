#include "remote/json.h"

#include <nlohmann/json.hpp>

namespace uscan::sources {
namespace {

// A page of 100 repositories has some 25,000 keys and values, and each takes about 100 bytes here.
constexpr size_t kMostValues = 300'000;

struct TooLarge {};

}  // namespace

Json Json::parse(std::string_view text) {
  size_t values = 0;
  const auto count = [&](int /*depth*/, nlohmann::json::parse_event_t /*event*/, nlohmann::json& /*value*/) {
    if (++values > kMostValues) throw TooLarge();
    return true;
  };
  try {
    auto value = std::make_shared<nlohmann::json>(nlohmann::json::parse(text, count, false));
    return value->is_discarded() ? Json() : Json(std::move(value));
  } catch (const TooLarge&) {
    return Json();
  }
}

Json Json::operator[](std::string_view key) const {
  if (!is_object()) return Json();
  const auto found = value_->find(key);
  return found == value_->end() ? Json() : Json({value_, &*found});
}

bool Json::exists() const { return value_ && !value_->is_null(); }
bool Json::is_array() const { return value_ && value_->is_array(); }
bool Json::is_object() const { return value_ && value_->is_object(); }
bool Json::is_true() const { return value_ && value_->is_boolean() && value_->get<bool>(); }
std::string Json::text() const { return value_ && value_->is_string() ? value_->get<std::string>() : std::string(); }

std::optional<uint64_t> Json::number() const {
  if (!value_ || !value_->is_number_unsigned()) return std::nullopt;
  return value_->get<uint64_t>();
}

std::vector<Json> Json::elements() const {
  std::vector<Json> elements;
  if (!is_array()) return elements;
  for (const nlohmann::json& element : *value_) elements.push_back(Json({value_, &element}));
  return elements;
}

std::vector<std::string> Json::keys() const {
  std::vector<std::string> keys;
  if (!is_object()) return keys;
  for (const auto& member : value_->items()) keys.push_back(member.key());
  return keys;
}

}  // namespace uscan::sources
