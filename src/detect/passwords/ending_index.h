#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "words.h"

namespace uscan::detect::passwords {

// Finds the first row of a table whose text ends a name, without trying the rows that end in another letter.
template <typename Row>
class EndingIndex {
 public:
  EndingIndex(std::span<const Row> rows, std::string_view Row::*text) : text_(text) {
    for (const Row& row : rows) rows_[slot_of(row.*text)].push_back(&row);
  }

  // Null if there is none. `name` is not empty.
  const Row* find(std::string_view name) const {
    for (const Row* row : rows_[slot_of(name)]) {
      if (ends_with(name, row->*text_)) return row;
    }
    return nullptr;
  }

 private:
  static constexpr size_t kSlots = 32;  // A letter's five low bits do not depend on its case.

  static size_t slot_of(std::string_view text) { return static_cast<uint8_t>(text.back()) % kSlots; }

  std::string_view Row::*text_;
  std::array<std::vector<const Row*>, kSlots> rows_;
};

}  // namespace uscan::detect::passwords
