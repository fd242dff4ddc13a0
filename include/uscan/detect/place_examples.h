#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace uscan::detect {

// An example from a row of the password detector's tables, src/rules/detector. Only tests use them.
struct PlaceExample {
  enum class Holds : uint8_t { any_password, long_value, nothing };

  std::string_view path;
  std::string_view text;  // Each § stands for a value. Also a template, as a rule's examples are.
  Holds holds;
};

std::span<const PlaceExample> place_examples();

}  // namespace uscan::detect
