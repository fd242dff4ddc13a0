// Deflate (RFC 1951) with a window of 64 KiB and longer matches, which Windows writes for large files. zlib has a
// decoder only among its unbuilt extras, and Debian has no other as a library.
#include "archives/deflate64.h"

#include <algorithm>
#include <array>

#include "bytes.h"
#include "generator.h"

namespace uscan::unpack {
namespace {

constexpr size_t kWindowSize = size_t{64} << 10;
constexpr unsigned kLongestCode = 15;
constexpr unsigned kEndOfBlock = 256;
constexpr unsigned kLongMatch = 285;
constexpr size_t kLiteralCount = 288;
constexpr size_t kDistanceCount = 32;

// Takes a byte from the input only when a bit of it is needed.
class Bits {
 public:
  explicit Bits(Input& input) : input_(input) {}

  unsigned take(unsigned count) {
    for (; count_ < count; count_ += 8) {
      const std::string_view bytes = input_.need(1);
      is_cut_ |= bytes.empty();
      held_ |= uint32_t{byte_at(bytes, 0)} << count_;
      input_.consume(bytes.empty() ? 0 : 1);
    }
    const unsigned value = held_ & ((1U << count) - 1);
    held_ >>= count;
    count_ -= count;
    return value;
  }

  void align() { take(count_); }
  bool is_cut() const { return is_cut_; }

 private:
  Input& input_;
  uint32_t held_ = 0;
  unsigned count_ = 0;
  bool is_cut_ = false;
};

// A canonical Huffman code: the codes of each length are consecutive numbers, in the order of their symbols.
class Code {
 public:
  static constexpr unsigned kInvalid = 0xffff;

  void assign(std::span<const uint8_t> lengths) {
    counts_.fill(0);
    size_t placed = 0;
    for (unsigned length = 1; length <= kLongestCode; ++length) {
      for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] != length) continue;
        symbols_[placed++] = symbol;
        ++counts_[length];
      }
    }
  }

  unsigned read(Bits& bits) const {
    size_t rank = 0;  // Among the codes of this length and the starts of longer ones.
    size_t shorter = 0;
    for (unsigned length = 1; length <= kLongestCode; ++length) {
      rank = rank << 1 | bits.take(1);
      if (rank < counts_[length]) return symbols_[shorter + rank];
      rank -= counts_[length];
      shorter += counts_[length];
    }
    return kInvalid;
  }

 private:
  std::array<uint16_t, kLongestCode + 1> counts_{};
  std::array<uint16_t, kLiteralCount> symbols_{};
};

class Deflate64 final : public Generator {
 public:
  explicit Deflate64(Input& input) : Generator(input.budget()), bits_(input) {}

 private:
  enum class State : uint8_t { between_blocks, stored, coded };

  bool generate(std::string& out) override {
    if (state_ == State::between_blocks && is_last_block_) return false;
    const size_t before = out.size();
    const bool is_good = step(out);
    if (is_good && !bits_.is_cut()) return true;
    out.resize(before);
    fail(corrupt(bits_.is_cut() ? "compressed data is cut short" : "compressed data is damaged"));
    return false;
  }

  // A header, a byte or a match.
  bool step(std::string& out) {
    if (state_ == State::between_blocks) return start_block();
    if (state_ == State::stored) {
      put(static_cast<char>(bits_.take(8)), out);
      if (--stored_left_ == 0) state_ = State::between_blocks;
      return true;
    }
    const unsigned symbol = literals_.read(bits_);
    if (symbol < kEndOfBlock) put(static_cast<char>(symbol), out);
    if (symbol == kEndOfBlock) state_ = State::between_blocks;
    return symbol <= kEndOfBlock || (symbol <= kLongMatch && copy_match(symbol, out));
  }

  void put(char byte, std::string& out) {
    window_[produced_++ % kWindowSize] = byte;
    out += byte;
  }

  // Symbols come in groups of `group`. From the third on, each group has one more extra bit than the last.
  size_t read_number(unsigned symbol, unsigned group) {
    if (symbol < 2 * group) return symbol;
    const unsigned extra_bits = symbol / group - 1;
    return ((group + symbol % group) << extra_bits) + bits_.take(extra_bits);
  }

  bool copy_match(unsigned symbol, std::string& out) {
    size_t length = 3 + (symbol == kLongMatch ? bits_.take(16) : read_number(symbol - kEndOfBlock - 1, 4));
    const unsigned distance_symbol = distances_.read(bits_);
    if (distance_symbol == Code::kInvalid) return false;
    const size_t distance = 1 + read_number(distance_symbol, 2);
    if (distance > produced_) return false;
    for (; length > 0; --length) put(window_[(produced_ - distance) % kWindowSize], out);
    return true;
  }

  bool start_block() {
    is_last_block_ = bits_.take(1) != 0;
    const unsigned type = bits_.take(2);
    if (type == 0) {
      bits_.align();
      stored_left_ = bits_.take(16);
      if (stored_left_ > 0) state_ = State::stored;
      return (stored_left_ ^ bits_.take(16)) == 0xffff;
    }
    state_ = State::coded;
    if (type == 1) use_fixed_codes();
    return type == 1 || (type == 2 && read_codes());
  }

  void use_fixed_codes() {
    std::array<uint8_t, kLiteralCount> lengths{};
    lengths.fill(8);
    std::fill(&lengths[144], &lengths[256], 9);
    std::fill(&lengths[256], &lengths[280], 7);
    literals_.assign(lengths);
    lengths.fill(5);
    distances_.assign(std::span(lengths).first(kDistanceCount));
  }

  bool read_codes() {
    constexpr std::array<uint8_t, 19> kOrder = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const size_t literal_count = bits_.take(5) + 257;
    const size_t total = literal_count + bits_.take(5) + 1;
    std::array<uint8_t, kOrder.size()> own_lengths{};
    for (const uint8_t symbol : std::span(kOrder).first(bits_.take(4) + 4)) own_lengths[symbol] = bits_.take(3);
    Code of_lengths;
    of_lengths.assign(own_lengths);

    std::array<uint8_t, kLiteralCount + kDistanceCount> lengths{};
    for (size_t at = 0; at < total;) {
      const unsigned symbol = of_lengths.read(bits_);
      if (symbol == Code::kInvalid || (symbol == 16 && at == 0)) return false;
      size_t count = 1;
      if (symbol == 16) count = 3 + bits_.take(2);
      if (symbol == 17) count = 3 + bits_.take(3);
      if (symbol == 18) count = 11 + bits_.take(7);
      if (count > total - at) return false;
      if (symbol <= 16) std::fill_n(&lengths[at], count, symbol == 16 ? lengths[at - 1] : symbol);
      at += count;
    }
    literals_.assign(std::span(lengths).first(literal_count));
    distances_.assign(std::span(lengths).subspan(literal_count, total - literal_count));
    return true;
  }

  Bits bits_;
  State state_ = State::between_blocks;
  bool is_last_block_ = false;
  unsigned stored_left_ = 0;
  Code literals_;
  Code distances_;
  std::array<char, kWindowSize> window_{};
  uint64_t produced_ = 0;
};

}  // namespace

std::unique_ptr<ByteSource> make_deflate64(Input& input) { return std::make_unique<Deflate64>(input); }

}  // namespace uscan::unpack
