#include "uscan/records/cues.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <array>
#include <bit>

namespace uscan::records {
namespace {

constexpr size_t kCueSize = 4;

// For each Cue, the bytes that may stand in each of its places. No text fits two.
constexpr std::string_view kSpellings[][kCueSize] = {
    {"nN", "sS", "eE", "rR"}, {"eE", "pP", "lL", "aA"}, {"tT", "aA", "bB", "lL"},         {"cC", "oO", "pP", "yY"},
    {"sS", "eE", "cC", "rR"}, {"a", "t", "a", ":\"'"},  {"|+", "- :", "-:|", "-|: \r\n"}, {" ", "=", ":", " "},
};

// For each place, a bit for each cue that a byte fits there. A smaller table is indexed by the byte's low bits.
template <size_t kSize>
constexpr auto make_tables() {
  std::array<std::array<uint8_t, kSize>, kCueSize> tables{};
  for (size_t cue = 0; cue < std::size(kSpellings); ++cue) {
    for (size_t place = 0; place < kCueSize; ++place) {
      for (const char c : kSpellings[cue][place]) tables[place][static_cast<uint8_t>(c) % kSize] |= 1U << cue;
    }
  }
  return tables;
}

constexpr auto kByByte = make_tables<256>();

unsigned cues_at(const char* bytes) {
  const auto fits = [&](size_t place) { return kByByte[place][static_cast<uint8_t>(bytes[place])]; };
  return fits(0) & fits(1) & fits(2) & fits(3);
}

#if defined(__x86_64__)

// Each of these skips whole blocks, and stops at the first cue or before the last block.

[[gnu::target("avx2")]] size_t skip_avx2(std::string_view text, size_t at) {
  static constexpr auto kByNibble = make_tables<16>();
  constexpr size_t kBlock = 32;
  __m256i tables[kCueSize];
  for (size_t place = 0; place < kCueSize; ++place) {
    tables[place] = _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&kByNibble[place])));
  }
  for (; at + kBlock + kCueSize <= text.size(); at += kBlock) {
    __m256i fits = _mm256_set1_epi8(-1);
#pragma GCC unroll 4
    for (size_t place = 0; place < kCueSize; ++place) {
      const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text.data() + at + place));
      fits = _mm256_and_si256(fits, _mm256_shuffle_epi8(tables[place], bytes));
    }
    if (_mm256_testz_si256(fits, fits) != 0) continue;
    auto places = ~static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(fits, _mm256_setzero_si256())));
    for (; places != 0; places &= places - 1) {
      if (cues_at(text.data() + at + std::countr_zero(places)) != 0) return at + std::countr_zero(places);
    }
  }
  return at;
}

[[gnu::target("avx512bw,avx512vbmi")]] size_t skip_avx512_vbmi(std::string_view text, size_t at) {
  static constexpr auto kBySixBits = make_tables<64>();
  constexpr size_t kBlock = 64;
  __m512i tables[kCueSize];
  for (size_t place = 0; place < kCueSize; ++place) tables[place] = _mm512_loadu_si512(&kBySixBits[place]);
  for (; at + kBlock + kCueSize <= text.size(); at += kBlock) {
    __m512i fits = _mm512_set1_epi8(-1);
#pragma GCC unroll 4
    for (size_t place = 0; place < kCueSize; ++place) {
      const __m512i bytes = _mm512_loadu_si512(text.data() + at + place);
      fits = _mm512_and_si512(fits, _mm512_maskz_permutexvar_epi8(~uint64_t{0}, bytes, tables[place]));
    }
    for (uint64_t places = _mm512_test_epi8_mask(fits, fits); places != 0; places &= places - 1) {
      if (cues_at(text.data() + at + std::countr_zero(places)) != 0) return at + std::countr_zero(places);
    }
  }
  return at;
}

#endif

size_t skip_blocks([[maybe_unused]] std::string_view text, size_t at, [[maybe_unused]] detect::SimdLevel level) {
#if defined(__x86_64__)
  if (level == detect::SimdLevel::avx512_vbmi) return skip_avx512_vbmi(text, at);
  if (level != detect::SimdLevel::portable) return skip_avx2(text, at);
#endif
  return at;
}

}  // namespace

std::optional<CueHit> find_cue(std::string_view text, size_t from, detect::SimdLevel level) {
  for (size_t at = skip_blocks(text, from, level); at + kCueSize <= text.size(); ++at) {
    if (const unsigned cues = cues_at(text.data() + at)) return CueHit{at, static_cast<Cue>(std::countr_zero(cues))};
  }
  return std::nullopt;
}

}  // namespace uscan::records
