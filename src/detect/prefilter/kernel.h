#pragma once

#include "marks.h"
#include "uscan/detect/signs.h"

// What all kernels share. Nothing in them branches on the text.
//
// `Cpu` supplies classify() and nonzero(). It is local to one kernel's file, and so is all that is made from it here.
namespace uscan::detect {

// Shuffled by a high nibble, it gives the bit that stands for it in KernelTables::nibble_classes.
inline constexpr auto kRowBits = static_cast<int64_t>(0x8040201008040201);

template <typename Cpu>
class Marker {
 public:
  static void mark(const KernelTables& tables, const Segment& segment, Marks& marks) {
    const size_t blocks = segment.blocks;
    for (auto& masks : marks.classes) masks[0] = segment.is_first ? 0 : masks[kSegmentBlocks];
    const Cpu cpu(tables);
    const char* bytes = segment.bytes;
    for (size_t block = 0; block <= blocks; ++block) cpu.classify(bytes + block * kBlockSize, marks, block);
    find_starts(marks, blocks);

    const auto sum_up = [&](Places& places) {
      places.busy = Cpu::nonzero(places.blocks, blocks) & ~uint64_t{0} >> (64 - blocks);
    };
    sum_up(marks.sketches);
    sum_up(marks.tokens);
    sum_up(marks.runs);
    sum_up(marks.values);
    sum_up(marks.escapes);
  }

 private:
  // A block's mask and the next one's. In the drawings the lowest bit, which is the first byte, stands on the left.
  //
  // Doubling finds long stretches in few steps: after each, a bit means that twice as many members start there.
  //
  //   text          a bcde fghijk
  //   members       1.1111.111111
  //   .doubled(1)   ..111..11111.   two start here
  //   .doubled(2)   ..1....111...   four
  struct Bits {
    uint64_t here;
    uint64_t next;

    Bits and_ahead(const Bits& other, unsigned by) const {
      return {here & (other.here >> by | other.next << (64 - by)), next & other.next >> by};
    }
    Bits doubled(unsigned size) const { return and_ahead(*this, size); }
  };

  // A plain loop over blocks, which the compiler turns into vector code.
  static void find_starts(Marks& marks, size_t blocks) {
    static_assert(kMinValueSize == 8 + 4 && kMinTokenSize == 8 + 8 && kMinRunSize == 16 + 4);
    for (size_t block = 0; block < blocks; ++block) {
      const auto before = [&](ByteClass of) { return marks.classes[of][block]; };
      const auto bits = [&](ByteClass of) { return Bits{marks.classes[of][block + 1], marks.classes[of][block + 2]}; };
      const auto after = [&](ByteClass of) { return bits(of).here << 1 | before(of) >> 63; };

      const Bits four_tokens = bits(kToken).doubled(1).doubled(2);
      const Bits eight_tokens = four_tokens.doubled(4);
      marks.tokens.blocks[block] = eight_tokens.doubled(8).here & ~after(kWord);

      const Bits four_in_run = bits(kRun).doubled(1).doubled(2);
      const uint64_t runs = four_in_run.doubled(4).doubled(8).and_ahead(four_in_run, 16).here & ~after(kRun);
      marks.runs.blocks[block] = runs;

      // A value starts at the first byte after an opener that is no blank. Adding a bit at the start of some blanks
      // carries it to their end. Other blanks stay in the sum, but they are no token characters, so they drop out.
      //
      //   text            a =   bcd->e f:ghi
      //   openers         ..1...........1...   not the '>' after '-'
      //   openers << 1    ...1...........1..
      //   blanks          .1.111......1.....
      //   opened (sum)    .1....1.....1..1..
      //   values                ^        ^     if enough token characters start there
      //
      // The carry into this block is worked out afresh from the one before, so that no block waits for another. There
      // is one if that block ends in an opener, or in blanks which its own sum has cleared:
      //
      //   text            a =   |  bcd
      //   blanks          .1.111|11...
      //   earlier_sum     .1....|
      //   carry                 |1....
      //   opened (sum)          |..1..
      //
      // Across a whole block of blanks it is lost, but that is more than kMaxNameDistance, so no name is in reach.
      const uint64_t openers = bits(kOpener).here & ~after(kMinus);
      const uint64_t earlier_openers = before(kOpener) & ~(before(kMinus) << 1);
      const uint64_t earlier_sum = (earlier_openers << 1 & before(kBlank)) + before(kBlank);
      const uint64_t carry = (earlier_openers | (before(kBlank) & ~earlier_sum)) >> 63;
      const uint64_t opened = (openers << 1 | carry) + bits(kBlank).here;
      marks.values.blocks[block] = (opened & eight_tokens.and_ahead(four_tokens, 8).here) | runs;

      marks.escapes.blocks[block] = bits(kEscape).here;
    }
  }
};

}  // namespace uscan::detect
