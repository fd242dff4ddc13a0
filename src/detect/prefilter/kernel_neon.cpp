#ifdef __aarch64__

#include <arm_neon.h>

#include "kernel.h"

// Written by hand, not with Highway, because NEON has no instruction that turns a comparison into a bit mask. A
// portable library has to imitate one for each of a block's 32 comparisons, where transposing all eight masks at once
// takes 24 instructions in all. Every arm64 CPU has NEON, so there is also nothing to choose at run time.
namespace uscan::detect {
namespace {

class Neon {
 public:
  explicit Neon(const KernelTables& tables)
      : low_classes_(vld1q_u8_x4(tables.classes)), high_classes_(vld1q_u8_x4(tables.classes + 64)) {
    for (size_t half = 0; half < 2; ++half) {
      for (size_t at = 0; at < kSketchSize; ++at) sketches_[half][at] = vld1q_u8(tables.sketches[half][at]);
    }
  }

  void classify(const char* block, Marks& marks, size_t index) const {
    // Lane i of part j is byte 4i + j, so the bytes after it are in the same lane of the next parts.
    const auto* bytes = reinterpret_cast<const uint8_t*>(block);
    const uint8x16x4_t parts = vld4q_u8(bytes);
    const uint8x16x4_t later = vld4q_u8(bytes + kParts);
    uint8x16_t nibbles[2 * kParts];
    for (size_t part = 0; part < kParts; ++part) {
      nibbles[part] = parts.val[part] & 0x0F;
      nibbles[kParts + part] = later.val[part] & 0x0F;
    }

    uint8x16_t flags[kParts];
    for (size_t part = 0; part < kParts; ++part) {
      flags[part] = vsliq_n_u8(classes_of(parts.val[part]), fits_a_bucket(nibbles + part), kByteClassCount);
    }

    // Now a lane has eight flags of one byte. After this, part j has flags j and j + 4 of four bytes, a nibble each.
    swap_bits<1>(flags[0], flags[1], 0x55);
    swap_bits<1>(flags[2], flags[3], 0x55);
    swap_bits<2>(flags[0], flags[2], 0x33);
    swap_bits<2>(flags[1], flags[3], 0x33);

    const auto store = [&](size_t flag, uint64_t mask) {
      (flag < kByteClassCount ? marks.classes[flag][index + 1] : marks.sketches.blocks[index]) = mask;
    };
    for (size_t part = 0; part < kParts; part += 2) {
      const uint8x16_t even = vuzp1q_u8(flags[part], flags[part + 1]);
      const uint8x16_t odd = vuzp2q_u8(flags[part], flags[part + 1]);
      const uint64x2_t low = vreinterpretq_u64_u8(vsliq_n_u8(even, odd, 4));
      const uint64x2_t high = vreinterpretq_u64_u8(vsriq_n_u8(odd, even, 4));
      for (size_t lane = 0; lane < 2; ++lane) {
        store(part + lane, low[lane]);
        store(part + lane + kParts, high[lane]);
      }
    }
  }

  static uint64_t nonzero(const uint64_t* masks, size_t count) {
    const uint8x8_t weights = vcreate_u8(0x8040201008040201);
    uint64_t found = 0;
    for (size_t at = 0; at < count; at += 8) {
      // Narrowing with saturation keeps what is not zero from becoming so.
      const auto four = [&](size_t first) {
        return vqmovn_u32(vqmovn_high_u64(vqmovn_u64(vld1q_u64(masks + first)), vld1q_u64(masks + first + 2)));
      };
      const uint8x8_t eight = vqmovn_u16(vcombine_u16(four(at), four(at + 4)));
      found |= uint64_t{vaddv_u8(vtst_u8(eight, eight) & weights)} << at;
    }
    return found;
  }

 private:
  static constexpr size_t kParts = 4;
  static_assert(kByteClassCount == 7 && kSketchSize == kParts);

  // A lookup beyond its table gives 0, so a byte past ASCII is in no class.
  uint8x16_t classes_of(uint8x16_t bytes) const {
    return vqtbl4q_u8(low_classes_, bytes) | vqtbl4q_u8(high_classes_, bytes ^ 64);
  }

  uint8x16_t fits_a_bucket(const uint8x16_t* nibbles) const {
    uint8x16_t low_half = vdupq_n_u8(0xFF);
    uint8x16_t high_half = low_half;
    for (size_t at = 0; at < kSketchSize; ++at) {
      low_half &= vqtbl1q_u8(sketches_[0][at], nibbles[at]);
      high_half &= vqtbl1q_u8(sketches_[1][at], nibbles[at]);
    }
    return vtstq_u8(low_half | high_half, low_half | high_half);
  }

  // `first` keeps the bits in `kept`, and trades its others for those bits of `second`.
  template <int kDistance>
  static void swap_bits(uint8x16_t& first, uint8x16_t& second, uint8_t kept) {
    const uint8x16_t lowered = vshrq_n_u8(first, kDistance);
    first = vbslq_u8(vdupq_n_u8(kept), first, vshlq_n_u8(second, kDistance));
    second = vbslq_u8(vdupq_n_u8(kept), lowered, second);
  }

  uint8x16x4_t low_classes_;
  uint8x16x4_t high_classes_;
  uint8x16_t sketches_[2][kSketchSize];
};

}  // namespace

void mark_neon(const KernelTables& tables, const Segment& segment, Marks& marks) {
  Marker<Neon>::mark(tables, segment, marks);
}

}  // namespace uscan::detect

#endif
