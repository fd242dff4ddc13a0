#pragma once

#include <optional>
#include <string>
#include <vector>

#include "uscan/base/byte_source.h"

namespace uscan::unpack {

inline constexpr size_t kMostStringBytes = size_t{32} << 20;

// Strings that cannot be understood where they stand are blanked there, and written out after the file's last byte.
// All others keep their offsets, and none is scanned twice.
struct MovedStrings {
  struct Patch {
    uint64_t offset;
    std::string bytes;
  };

  // A document may hold a workbook, and a workbook a document.
  void add(MovedStrings more);

  std::vector<Patch> patches;  // In order.
  std::string lines;
  std::optional<Failure> failure;
};

// The same bytes once more, with the strings moved.
class WithStringsMoved final : public ByteSource {
 public:
  WithStringsMoved(ByteSource& streams, const MovedStrings& moved)
      : streams_(streams), patches_(moved.patches), lines_(moved.lines) {}

  ReadResult read(std::span<char> into) override;

 private:
  ByteSource& streams_;
  std::span<const MovedStrings::Patch> patches_;  // Those not yet left behind.
  MemorySource lines_;
  uint64_t position_ = 0;
};

}  // namespace uscan::unpack
