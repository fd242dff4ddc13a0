#include "archives/deflate/inflate.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "archives/deflate/bulk.h"

namespace uscan::unpack {
namespace {

constexpr size_t kEndOfBlock = 256;
constexpr size_t kLongestMatch = 285;

// Numbers come in groups of `group`. From the third on, each group has one more extra bit than the last.
constexpr Symbol number_at(uint32_t rank, uint32_t group, uint32_t least) {
  if (rank < 2 * group) return {Symbol::number, least + rank};
  const uint32_t extra_bits = rank / group - 1;
  return {Symbol::number, least + ((group + rank % group) << extra_bits), extra_bits};
}

// What deflate and Deflate64 differ in.
struct Dialect {
  constexpr Dialect(size_t history_size, size_t distances_in_use, Symbol longest_match)
      : history(history_size), distance_count(distances_in_use) {
    literals.fill({Symbol::invalid, 0});
    for (uint32_t byte = 0; byte < kEndOfBlock; ++byte) literals[byte] = {Symbol::literal, byte};
    literals[kEndOfBlock] = {Symbol::end_of_block, 0};
    for (uint32_t at = kEndOfBlock + 1; at < kLongestMatch; ++at) literals[at] = number_at(at - kEndOfBlock - 1, 4, 3);
    literals[kLongestMatch] = longest_match;
    distances.fill({Symbol::invalid, 0});
    for (uint32_t at = 0; at < distance_count; ++at) distances[at] = number_at(at, 2, 1);
  }

  size_t history;
  size_t distance_count;
  std::array<Symbol, kLiteralCount> literals{};
  std::array<Symbol, kDistanceCount> distances{};
};

constexpr Dialect kDeflate(size_t{32} << 10, 30, {Symbol::number, 258});
constexpr Dialect kDeflate64(size_t{64} << 10, 32, {Symbol::number, 3, 16});

// A block's header gives code sizes as literals, or as counts: of the last size again, or of zeros.
constexpr size_t kRepeat = 16;
constexpr std::array<uint8_t, 19> kSizeOrder = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
constexpr auto kSizeAlphabet = [] {
  std::array<Symbol, kSizeOrder.size()> alphabet{};
  for (uint32_t size = 0; size < alphabet.size(); ++size) alphabet[size] = {Symbol::literal, size};
  return alphabet;
}();

struct Count {
  uint32_t least;
  uint32_t extra_bits;
};
constexpr Count kCounts[] = {{3, 2}, {3, 3}, {11, 7}};

// Each stage takes one small thing from the stream, whole or not at all, so that decoding can pause anywhere. A byte is
// taken from the input only when a bit of it is needed. Nearly all of the work is done by inflate_in_bulk().
class Inflate final : public Codec {
 public:
  explicit Inflate(const Dialect& dialect)
      : dialect_(dialect), window_(std::make_unique_for_overwrite<char[]>(window_capacity() + kBulkOverrun)) {
    at_.window = at_.out = window_.get();
  }

  Step decode(std::string_view in, std::span<char> out) override {
    at_.in = in.data();
    at_.in_end = in.data() + in.size();
    size_t produced = 0;
    do {
      if (room_in_window() == 0) slide_window();
      char* const start = at_.out;
      at_.out_end = start + std::min(out.size() - produced, room_in_window());
      while (state_ == State::more && advance()) {
      }
      std::copy(start, at_.out, out.data() + produced);
      produced += at_.out - start;
    } while (state_ == State::more && room_in_window() == 0 && produced < out.size());
    return {static_cast<size_t>(at_.in - in.data()), produced, state_};
  }

 private:
  enum class Stage : uint8_t { block, stored_size, stored, counts, size_codes, sizes, symbol, distance, match };

  size_t window_capacity() const { return 3 * dialect_.history; }
  size_t room_in_window() const { return at_.window + window_capacity() - at_.out; }

  void slide_window() {
    std::memcpy(at_.window, at_.out - dialect_.history, dialect_.history);
    at_.out = at_.window + dialect_.history;
  }

  // False when it lacks input or room, as are all the stages.
  bool advance() {
    switch (stage_) {
      case Stage::block:
        return start_block();
      case Stage::stored_size:
        return read_stored_size();
      case Stage::stored:
        return copy_stored();
      case Stage::counts:
        return read_counts();
      case Stage::size_codes:
        return read_size_codes();
      case Stage::sizes:
        return read_sizes();
      case Stage::symbol:
        return read_symbol();
      case Stage::distance:
        return read_distance();
      case Stage::match:
        return copy_match();
    }
    return false;
  }

  bool go_to(Stage stage) {
    stage_ = stage;
    return true;
  }

  bool fail() {
    state_ = State::damaged;
    return false;
  }

  bool end_block() {
    if (is_last_block_) state_ = State::ended;
    return go_to(Stage::block);
  }

  bool has_bits(uint32_t count) {
    for (; at_.bit_count < count && at_.in != at_.in_end; at_.bit_count += 8) {
      at_.bits |= uint64_t{static_cast<uint8_t>(*at_.in++)} << at_.bit_count;
    }
    return at_.bit_count >= count;
  }

  uint32_t take_bits(uint32_t count) {
    const uint32_t value = at_.bits & ((uint64_t{1} << count) - 1);
    at_.bits >>= count;
    at_.bit_count -= count;
    return value;
  }

  // Zeros stand in for the bits that are not here yet, so a symbol is the right one only if it needs none of those.
  template <typename Table>
  std::optional<Symbol> peek(const Table& table) {
    for (;;) {
      const Symbol symbol = table.find(at_.bits);
      if (symbol.size() <= at_.bit_count) return symbol;
      if (!has_bits(at_.bit_count + 1)) return std::nullopt;
    }
  }

  bool start_block() {
    if (!has_bits(3)) return false;
    is_last_block_ = take_bits(1) != 0;
    switch (take_bits(2)) {
      case 0:
        take_bits(at_.bit_count);
        return go_to(Stage::stored_size);
      case 1:
        return use_fixed_codes();
      case 2:
        return go_to(Stage::counts);
      default:
        return fail();
    }
  }

  bool read_stored_size() {
    if (!has_bits(32)) return false;
    left_ = take_bits(16);
    return (left_ ^ take_bits(16)) == 0xFFFF ? go_to(Stage::stored) : fail();
  }

  bool copy_stored() {
    const size_t size = std::min<size_t>(left_, std::min(at_.in_end - at_.in, at_.out_end - at_.out));
    at_.out = std::copy_n(at_.in, size, at_.out);
    at_.in += size;
    left_ -= size;
    return left_ == 0 && end_block();
  }

  bool use_fixed_codes() {
    if (has_fixed_codes_) return go_to(Stage::symbol);
    has_fixed_codes_ = true;
    literal_count_ = kLiteralCount;
    size_count_ = sizes_.size();
    sizes_.fill(8);
    std::fill(&sizes_[144], &sizes_[256], 9);
    std::fill(&sizes_[256], &sizes_[280], 7);
    std::fill_n(&sizes_[kLiteralCount], kDistanceCount, 5);
    return use_sizes();
  }

  bool read_counts() {
    if (!has_bits(5 + 5 + 4)) return false;
    literal_count_ = take_bits(5) + kEndOfBlock + 1;
    const size_t distance_count = take_bits(5) + 1;
    size_code_count_ = take_bits(4) + 4;
    if (literal_count_ > kLongestMatch + 1 || distance_count > dialect_.distance_count) return fail();
    size_count_ = literal_count_ + distance_count;
    has_fixed_codes_ = false;
    sizes_.fill(0);
    filled_ = 0;
    return go_to(Stage::size_codes);
  }

  bool read_size_codes() {
    for (; filled_ < size_code_count_; ++filled_) {
      if (!has_bits(3)) return false;
      sizes_[kSizeOrder[filled_]] = take_bits(3);
    }
    filled_ = 0;
    return size_table_.assign(std::span(sizes_).first(kSizeOrder.size()), kSizeAlphabet, false) ? go_to(Stage::sizes)
                                                                                                : fail();
  }

  bool read_sizes() {
    while (filled_ < size_count_) {
      const std::optional<Symbol> symbol = peek(size_table_);
      if (!symbol) return false;
      if (symbol->base() < kRepeat) {
        take_bits(symbol->size());
        sizes_[filled_++] = symbol->base();
        continue;
      }
      const Count counted = kCounts[symbol->base() - kRepeat];
      if (!has_bits(symbol->size() + counted.extra_bits)) return false;
      take_bits(symbol->size());
      const size_t count = counted.least + take_bits(counted.extra_bits);
      const bool repeats = symbol->base() == kRepeat;
      if (count > size_count_ - filled_ || (repeats && filled_ == 0)) return fail();
      std::fill_n(&sizes_[filled_], count, repeats ? sizes_[filled_ - 1] : 0);
      filled_ += count;
    }
    return use_sizes();
  }

  bool use_sizes() {
    const std::span<const uint8_t> sizes = std::span(sizes_).first(size_count_);
    const bool is_sound = sizes[kEndOfBlock] != 0 &&
                          literals_.assign(sizes.first(literal_count_), dialect_.literals, true) &&
                          distances_.assign(sizes.subspan(literal_count_), dialect_.distances, true);
    return is_sound ? go_to(Stage::symbol) : fail();
  }

  bool read_symbol() {
    if (at_.bit_count < 8 && &dialect_ == &kDeflate) inflate_in_bulk(at_, literals_, distances_);
    const std::optional<Symbol> symbol = peek(literals_);
    if (!symbol) return false;
    if (symbol->is(Symbol::literal) && at_.out == at_.out_end) return false;
    const uint32_t bits = take_bits(symbol->size());
    if (symbol->is(Symbol::invalid)) return fail();
    if (symbol->is(Symbol::end_of_block)) return end_block();
    if (symbol->is(Symbol::literal)) {
      *at_.out++ = static_cast<char>(symbol->base());
      return true;
    }
    left_ = symbol->value(bits);
    return go_to(Stage::distance);
  }

  bool read_distance() {
    const std::optional<Symbol> symbol = peek(distances_);
    if (!symbol) return false;
    distance_ = symbol->value(take_bits(symbol->size()));
    return symbol->is_number() && distance_ <= at_.out - at_.window ? go_to(Stage::match) : fail();
  }

  bool copy_match() {
    char* const end = at_.out + std::min<size_t>(left_, at_.out_end - at_.out);
    for (char* to = at_.out; to != end; ++to) *to = to[-distance_];
    left_ -= end - at_.out;
    at_.out = end;
    return left_ == 0 && go_to(Stage::symbol);
  }

  const Dialect& dialect_;
  std::unique_ptr<char[]> window_;
  InflateCursor at_;
  State state_ = State::more;
  Stage stage_ = Stage::block;
  bool is_last_block_ = false;
  bool has_fixed_codes_ = false;
  size_t left_ = 0;  // Of a stored block or a match.
  ptrdiff_t distance_ = 0;

  // A block's header, while it is read.
  size_t literal_count_ = 0;
  size_t size_count_ = 0;
  size_t size_code_count_ = 0;
  size_t filled_ = 0;
  std::array<uint8_t, kLiteralCount + kDistanceCount> sizes_{};
  SizeTable size_table_;

  LiteralTable literals_;
  DistanceTable distances_;
};

}  // namespace

std::unique_ptr<Codec> make_inflate(Method method) {
  return std::make_unique<Inflate>(method == Method::deflate64 ? kDeflate64 : kDeflate);
}

}  // namespace uscan::unpack
