#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "evidence.h"
#include "uscan/rules/rule.h"

namespace uscan::detect::passwords {

// The figures of src/rules/detector/weights.toml. What is not set weighs 0.
class Weights {
 public:
  static constexpr size_t kShapes = static_cast<size_t>(Shape::none) + 1;
  using ByPromise = std::array<int8_t, static_cast<size_t>(Promise::none) + 1>;

  constexpr void set(Shape shape, ByPromise weights) { shapes_[index(shape)] = weights; }
  constexpr void set(Hint hint, int8_t weight) { hints_[index(hint)].fill(weight); }
  constexpr void set(Hint hint, Shape shape, int8_t weight) { hints_[index(hint)][index(shape)] = weight; }

  int of(Shape shape, Promise promise) const { return shapes_[index(shape)][index(promise)]; }
  int of(Hint hint, Shape shape) const { return hints_[index(hint)][index(shape)]; }

 private:
  template <typename Enum>
  static constexpr size_t index(Enum value) {
    return static_cast<size_t>(value);
  }

  std::array<ByPromise, kShapes> shapes_{};
  std::array<std::array<int8_t, kShapes>, static_cast<size_t>(Hint::count)> hints_{};
};

// Whether hints are worth gathering for such a value.
bool has_weight(Shape shape, Promise promise);

// The one place that weighs evidence. Nothing if the value is not worth reporting at all.
std::optional<rules::Confidence> confidence_of(Shape shape, const Meaning& meaning);

}  // namespace uscan::detect::passwords
