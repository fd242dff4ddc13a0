#pragma once

#include <cstddef>
#include <cstdint>

// Between the prefilter and its kernels. A kernel is compiled for instructions that the CPU may lack, so nothing here
// has an inline function: the linker might pick the kernel's copy for everyone.
namespace uscan::detect {

inline constexpr size_t kBlockSize = 64;  // One bit of a mask per byte.
inline constexpr size_t kSegmentBlocks = 64;
inline constexpr size_t kSegmentSize = kSegmentBlocks * kBlockSize;
inline constexpr size_t kSketchSize = 4;  // The bytes of a literal that the kernels look at.
inline constexpr size_t kLookahead = kBlockSize + kSketchSize;

// Those from kOpener on have no two members with the same low nibble, which makes them cheaper to find.
enum ByteClass : uint8_t { kWord, kToken, kRun, kOpener, kEscape, kBlank, kMinus, kByteClassCount };

struct KernelTables {
  uint8_t classes[256];  // A bit for each ByteClass.
  // The same for vector shuffles, by class and low nibble: a bit for each high nibble under 8, or the one member.
  uint8_t nibble_classes[kByteClassCount][16];
  // The literals sought anywhere share 16 buckets. By half, place and low nibble, a bit for each bucket that allows it.
  uint8_t sketches[2][kSketchSize][16];
  uint8_t wide_sketches[2][kSketchSize][64];  // The same by the low six bits, which fewer places fit.
};

// Some of a segment's bytes.
struct alignas(64) Places {
  uint64_t blocks[kSegmentBlocks + 1];
  uint64_t busy;  // A bit for each block that has any.
};

// What a kernel makes of one segment. It reads there what it made of the one before, which must have been whole.
struct Marks {
  // Index 0 is the block before the segment, and one more follows it.
  alignas(64) uint64_t classes[kByteClassCount][kSegmentBlocks + 8];
  Places sketches;  // The low bits fit a bucket.
  Places tokens;
  Places runs;
  Places values;   // Runs too, and code.
  Places escapes;  // Every '%' and '\'.
};

struct Segment {
  const char* bytes;  // kLookahead more can be read past the blocks.
  size_t blocks;
  bool is_first;
};

using Kernel = void (*)(const KernelTables&, const Segment&, Marks&);

void mark_portable(const KernelTables& tables, const Segment& segment, Marks& marks);
void mark_neon(const KernelTables& tables, const Segment& segment, Marks& marks);
void mark_avx2(const KernelTables& tables, const Segment& segment, Marks& marks);
void mark_avx512(const KernelTables& tables, const Segment& segment, Marks& marks);
void mark_avx512_vbmi(const KernelTables& tables, const Segment& segment, Marks& marks);

}  // namespace uscan::detect
