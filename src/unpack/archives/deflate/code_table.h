#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace uscan::unpack {

// What some bits of a deflate stream stand for: a Huffman code, and then extra bits that are added to a base.
class Symbol {
 public:
  enum Kind : uint32_t { number = 0, literal = 1U << 12, end_of_block = 1U << 13, invalid = 1U << 14, link = 1U << 15 };

  Symbol() = default;
  constexpr Symbol(Kind kind, uint32_t base, uint32_t extra_bits = 0) : packed_(base << 16 | kind | extra_bits) {}

  Symbol with_code_size(uint32_t size) const {
    Symbol coded = *this;
    coded.packed_ += size << 8 | size;
    return coded;
  }

  bool is(Kind kind) const { return (packed_ & kind) != 0; }
  bool is_number() const { return (packed_ & (literal | end_of_block | invalid | link)) == 0; }
  // Of the code and the extra bits together.
  uint32_t size() const { return packed_ & 63; }
  uint32_t base() const { return packed_ >> 16; }
  // Of a number. `bits` start with its code.
  uint32_t value(uint64_t bits) const {
    return base() + ((bits & ((uint64_t{1} << size()) - 1)) >> (packed_ >> 8 & 63));
  }

 private:
  uint32_t packed_;
};

// A Huffman code, looked up by the next bits of the stream. The few codes that are longer than kRootBits share a link
// to a second table, which the bits after those index.
template <unsigned kRootBits, size_t kMostSymbols>
class CodeTable {
 public:
  static constexpr unsigned kLongestCode = 15;

  // A size for each of the first symbols of `alphabet`; 0 if it is unused. False unless the codes use up all bit
  // patterns exactly. As in zlib, one code of one bit, or none, may pass.
  bool assign(std::span<const uint8_t> sizes, std::span<const Symbol> alphabet, bool may_be_sparse);

  // May be a link.
  Symbol root(uint64_t bits) const { return entries_[bits % kRootSize]; }
  Symbol follow(Symbol link, uint64_t bits) const { return entries_[link.base() + (bits >> kRootBits) % kLinkedSize]; }

  Symbol find(uint64_t bits) const {
    const Symbol symbol = root(bits);
    if (symbol.is(Symbol::link)) [[unlikely]]
      return follow(symbol, bits);
    return symbol;
  }

 private:
  static constexpr size_t kRootSize = size_t{1} << kRootBits;
  static constexpr size_t kLinkedSize = size_t{1} << (kLongestCode - kRootBits);

  // At least two codes share each link.
  std::array<Symbol, kRootSize + kMostSymbols / 2 * kLinkedSize> entries_;
};

inline constexpr size_t kLiteralCount = 288;
inline constexpr size_t kDistanceCount = 32;
using LiteralTable = CodeTable<11, kLiteralCount>;  // Of literals, match lengths and the end of the block.
using DistanceTable = CodeTable<9, kDistanceCount>;
using SizeTable = CodeTable<7, 0>;  // Of the other two tables' code sizes. No code of its own is longer than its root.

}  // namespace uscan::unpack
