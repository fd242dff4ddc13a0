#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

// Sixteen bytes at a time, in the compiler's own vectors, which every target has.
namespace uscan {

// Signed, so bytes beyond ASCII are less than any character. A comparison gives -1 in each lane where it holds.
using Lanes = signed char __attribute__((vector_size(16)));

inline Lanes lanes_at(const char* bytes) {
  Lanes lanes;
  std::memcpy(&lanes, bytes, sizeof lanes);
  return lanes;
}

// A bit for each lane of a comparison, the first lane lowest.
inline uint32_t bits_of(Lanes compared) {
#if defined(__SSE2__)
  return _mm_movemask_epi8(reinterpret_cast<__m128i>(compared));
#elif defined(__aarch64__)
  // NEON has no such instruction. Each lane keeps its own bit, and neighbours are added until two bytes are left.
  uint8x16_t sums = reinterpret_cast<uint8x16_t>(compared) & vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  sums = vpaddq_u8(sums, sums);
  sums = vpaddq_u8(sums, sums);
  return vreinterpretq_u16_u8(vpaddq_u8(sums, sums))[0];
#else
  uint64_t halves[2];
  std::memcpy(halves, &compared, sizeof halves);
  // The product gathers the top bit of each byte in its highest byte.
  const auto gathered = [](uint64_t half) { return (half & 0x8080808080808080) * 0x0002040810204081 >> 56; };
  return gathered(halves[0]) | gathered(halves[1]) << 8;
#endif
}

// Where `compare` holds among the 64 bytes at `at`. Past the end of `bytes` it sees 0xFF.
template <typename Compare>
uint64_t mask_at(std::string_view bytes, size_t at, Compare compare) {
  char padded[64];
  const char* block = bytes.data() + at;
  if (bytes.size() - at < sizeof padded) [[unlikely]] {
    std::memset(padded, 0xFF, sizeof padded);
    bytes.copy(padded, sizeof padded, at);
    block = padded;
  }
  const auto part = [&](unsigned offset) { return uint64_t{bits_of(compare(lanes_at(block + offset)))} << offset; };
  return part(0) | part(16) | part(32) | part(48);
}

size_t count_newlines(std::string_view text);

}  // namespace uscan
