#include "archives/deflate/bulk.h"

#include <bit>
#include <cstring>

namespace uscan::unpack {
namespace {

static_assert(std::endian::native == std::endian::little);

// More than one turn of the loop reads.
constexpr ptrdiff_t kInputMargin = 16;
constexpr size_t kStride = 16;

// Most matches are short, and copying too much is cheaper than a branch on their length.
[[gnu::always_inline]] inline void copy_match(char* to, size_t distance, size_t length) {
  const char* from = to - distance;
  const char* const end = to + length;
  if (distance >= kStride) [[likely]] {
    do {
      for (size_t at = 0; at < 3 * kStride; at += kStride) std::memcpy(to + at, from + at, kStride);
      to += 3 * kStride;
      from += 3 * kStride;
    } while (to < end);
  } else if (distance == 1) {
    const char repeated = *from;
    do {
      std::memset(to, repeated, 3 * kStride);
      to += 3 * kStride;
    } while (to < end);
  } else {
    // Only the first `distance` bytes of each copy are right, and the next overwrites the others.
    char pattern[kStride];
    std::memcpy(pattern, from, kStride);
    for (; to < end; to += distance) std::memcpy(to, pattern, kStride);
  }
}

[[gnu::always_inline]] inline void run(InflateCursor& cursor, const LiteralTable& literals,
                                       const DistanceTable& distances) {
  // In locals, because for all the compiler knows each byte that is written might change the cursor.
  const char* in = cursor.in;
  char* out = cursor.out;
  uint64_t bits = cursor.bits;
  uint32_t bit_count = cursor.bit_count;
  const char* const window = cursor.window;
  const char* const last_in = cursor.in_end - kInputMargin;
  const char* const out_end = cursor.out_end;

  // Leaves at least 56 bits counted, and all 64 right. A match takes at most 48, so the symbol after it can be looked
  // up without waiting for the next refill.
  const auto refill = [&] {
    uint64_t word = 0;
    std::memcpy(&word, in, sizeof word);
    bits |= word << bit_count;
    in += (63 - bit_count) / 8;
    bit_count |= 56;
  };
  const auto drop = [&](uint32_t count) {
    bits >>= count;
    bit_count -= count;
  };

  refill();
  Symbol symbol = literals.root(bits);
  while (in <= last_in && out < out_end) {
    if (symbol.is(Symbol::literal)) {
      *out++ = static_cast<char>(symbol.base());
      drop(symbol.size());
      symbol = literals.root(bits);
      refill();
    } else if (symbol.is_number()) [[likely]] {
      const uint64_t after_length = bits >> symbol.size();
      const Symbol far = distances.find(after_length);
      const ptrdiff_t length = symbol.value(bits);
      const ptrdiff_t distance = far.value(after_length);
      if (!far.is_number() || distance > out - window || length > out_end - out) [[unlikely]]
        break;
      bits = after_length;
      bit_count -= symbol.size();
      drop(far.size());
      symbol = literals.root(bits);
      refill();
      copy_match(out, distance, length);
      out += length;
    } else if (symbol.is(Symbol::link)) {
      symbol = literals.follow(symbol, bits);
    } else {
      break;
    }
  }
  cursor.in = in - bit_count / 8;
  cursor.bit_count = bit_count % 8;
  cursor.bits = bits & ((1U << cursor.bit_count) - 1);
  cursor.out = out;
}

#ifdef __x86_64__
[[gnu::target("bmi2")]] void run_with_bmi2(InflateCursor& cursor, const LiteralTable& literals,
                                           const DistanceTable& distances) {
  run(cursor, literals, distances);
}
#endif

}  // namespace

void inflate_in_bulk(InflateCursor& cursor, const LiteralTable& literals, const DistanceTable& distances) {
  if (cursor.in_end - cursor.in < 2 * kInputMargin) return;
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi2")) return run_with_bmi2(cursor, literals, distances);
#endif
  run(cursor, literals, distances);
}

}  // namespace uscan::unpack
