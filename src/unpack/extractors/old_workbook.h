#pragma once

#include <optional>
#include <string>
#include <vector>

#include "input.h"

namespace uscan::unpack {

// An .xls file keeps the text of all cells in one table, far from their columns' titles, and cuts it into records at
// any place. So the strings that have a credential's title, or are cut, are blanked there and written out whole after
// the file's last byte. All others keep their offsets, and none is scanned twice.
struct MovedStrings {
  struct Patch {
    uint64_t offset;
    std::string bytes;
  };

  std::vector<Patch> patches;  // In order.
  std::string lines;
  std::optional<Failure> failure;
};

// `streams` are those of a compound file, each in one piece. What is damaged stays where it is.
MovedStrings move_strings_of_workbooks(Input& streams);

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
