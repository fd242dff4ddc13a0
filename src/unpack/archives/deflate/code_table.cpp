#include "archives/deflate/code_table.h"

#include <algorithm>
#include <bit>

namespace uscan::unpack {
namespace {

// Codes count upwards from their first bit, which the stream has lowest. So this adds one at the top, and carries down.
uint32_t next_code(uint32_t code, unsigned size) {
  const uint32_t highest_zero = std::bit_floor(code ^ ((1U << size) - 1));
  return (code & (highest_zero - 1)) | highest_zero;
}

}  // namespace

template <unsigned kRootBits, size_t kMostSymbols>
bool CodeTable<kRootBits, kMostSymbols>::assign(std::span<const uint8_t> sizes, std::span<const Symbol> alphabet,
                                                bool may_be_sparse) {
  std::array<uint16_t, kLongestCode + 1> counts{};
  for (const uint8_t size : sizes) ++counts[size];

  std::array<uint16_t, kLongestCode + 1> places{};
  size_t used = 0;
  size_t patterns = 0;
  for (unsigned size = 1; size <= kLongestCode; ++size) {
    places[size] = used;
    used += counts[size];
    patterns += size_t{counts[size]} << (kLongestCode - size);
  }
  const bool is_sparse = used <= 1 && used == counts[1];
  if (patterns != size_t{1} << kLongestCode && !(may_be_sparse && is_sparse)) return false;

  places[0] = used;
  std::array<uint16_t, kLiteralCount> by_size;
  for (size_t symbol = 0; symbol < sizes.size(); ++symbol) by_size[places[sizes[symbol]]++] = symbol;

  // The table doubles with each size, which repeats the shorter codes for every bit that may follow them.
  const uint16_t* next = by_size.data();
  uint32_t code = 0;
  entries_[0] = Symbol(Symbol::invalid, 0).with_code_size(1);
  for (unsigned size = 1; size <= kRootBits; ++size) {
    const size_t half = size_t{1} << (size - 1);
    std::copy_n(entries_.begin(), half, entries_.begin() + half);
    for (unsigned left = counts[size]; left > 0; --left, code = next_code(code, size)) {
      entries_[code] = alphabet[*next++].with_code_size(size);
    }
  }

  size_t free = kRootSize;
  for (unsigned size = kRootBits + 1; size <= kLongestCode; ++size) {
    for (unsigned left = counts[size]; left > 0; --left, code = next_code(code, size)) {
      Symbol& link = entries_[code % kRootSize];
      if (!link.is(Symbol::link)) {
        link = Symbol(Symbol::link, free);
        free += kLinkedSize;
      }
      const Symbol symbol = alphabet[*next++].with_code_size(size);
      for (size_t at = code >> kRootBits; at < kLinkedSize; at += size_t{1} << (size - kRootBits)) {
        entries_[link.base() + at] = symbol;
      }
    }
  }
  return true;
}

template class CodeTable<11, kLiteralCount>;
template class CodeTable<9, kDistanceCount>;
template class CodeTable<7, 0>;

}  // namespace uscan::unpack
