#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "evidence.h"
#include "uscan/rules/rule.h"

namespace uscan::detect::passwords {

template <typename Enum>
constexpr size_t index_of(Enum value) {
  return static_cast<size_t>(value);
}

// The figures of src/rules/detector/weights.toml. What is not set weighs 0.
class Weights {
 public:
  static constexpr size_t kShapes = index_of(Shape::none) + 1;
  using ByPromise = std::array<int8_t, index_of(Promise::none) + 1>;

  constexpr void set(Shape shape, ByPromise weights) { shapes_[index_of(shape)] = weights; }
  constexpr void set(Hint hint, int8_t weight) { hints_[index_of(hint)].fill(weight); }
  constexpr void set(Hint hint, Shape shape, int8_t weight) { hints_[index_of(hint)][index_of(shape)] = weight; }

  int of(Shape shape, Promise promise) const { return shapes_[index_of(shape)][index_of(promise)]; }
  int of(Hint hint, Shape shape) const { return hints_[index_of(hint)][index_of(shape)]; }

 private:
  std::array<ByPromise, kShapes> shapes_{};
  std::array<std::array<int8_t, kShapes>, index_of(Hint::count)> hints_{};
};

// Whether hints are worth gathering for such a value.
bool has_weight(Shape shape, Promise promise);

// The one place that weighs evidence. Nothing if the value is not worth reporting at all.
std::optional<rules::Confidence> confidence_of(Shape shape, const Meaning& meaning);

}  // namespace uscan::detect::passwords
