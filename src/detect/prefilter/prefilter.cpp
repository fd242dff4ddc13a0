#include "uscan/detect/prefilter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "class_tables.h"
#include "literal_table.h"
#include "sketches.h"

namespace uscan::detect {
namespace {

constexpr ByteSet kCodeEnders("()[,;");
constexpr ByteSet kHexDigits("0123456789abcdefABCDEF");
constexpr ByteSet kEscapeLetters("uUxnrt0123/\"_");

struct KernelChoice {
  SimdLevel level;
  Kernel mark;
};

constexpr KernelChoice kKernels[] = {
    {SimdLevel::portable, mark_portable},
#if defined(__x86_64__)
    {SimdLevel::avx2, mark_avx2},
    {SimdLevel::avx512, mark_avx512},
    {SimdLevel::avx512_vbmi, mark_avx512_vbmi},
#elif defined(__aarch64__)
    {SimdLevel::neon, mark_neon},
#endif
};

KernelChoice kernel_for(SimdLevel level) {
  const KernelChoice* found = std::ranges::find(kKernels, level, &KernelChoice::level);
  return found != std::end(kKernels) ? *found : kKernels[0];
}

bool holds_line_feed(const Literal& literal) { return literal.text.find('\n') != std::string_view::npos; }

template <typename Visit>
void in_order(const Places& places, Visit visit) {
  for (uint64_t busy = places.busy; busy != 0; busy &= busy - 1) {
    const size_t block = __builtin_ctzll(busy);
    uint64_t mask = places.blocks[block];
    do {
      visit(block * kBlockSize + __builtin_ctzll(mask));
    } while ((mask &= mask - 1) != 0);
  }
}

// Takes one place from each block in turn, because how many a block has cannot be predicted.
template <typename Visit>
void in_any_order(Places& places, Visit visit) {
  for (uint64_t left = places.busy; left != 0;) {
    for (uint64_t busy = left; busy != 0; busy &= busy - 1) {
      const size_t block = __builtin_ctzll(busy);
      const uint64_t mask = places.blocks[block];
      const uint64_t rest = places.blocks[block] = mask & (mask - 1);
      left ^= uint64_t{rest == 0} << block;
      visit(block * kBlockSize + __builtin_ctzll(mask));
    }
  }
}

}  // namespace

struct Prefilter::Tables {
  Tables(std::span<const Literal> literals, SimdLevel level)
      : kernel(kernel_for(level)),
        key_starts(sketch_literals(literals, for_kernel)),
        anywhere(literals, key_starts, Place::anywhere),
        token_start(literals, key_starts, Place::token_start),
        before_value(literals, key_starts, Place::before_value),
        keeps_to_lines(std::ranges::none_of(literals, holds_line_feed)) {}

  KernelChoice kernel;
  KernelTables for_kernel = kClassTables;
  std::vector<uint8_t> key_starts;
  LiteralTable anywhere;
  LiteralTable token_start;
  LiteralTable before_value;
  bool keeps_to_lines;
};

// One text's pass. A kernel marks a segment, and the marks are followed up while it is still in the nearest cache.
class Prefilter::Pass {
 public:
  Pass(const Tables& tables, std::string_view text, Candidates& out, Words words)
      : tables_(tables), text_(text), out_(out), words_(words) {}

  void run() {
    for (; text_.size() - base_ >= kSegmentSize + kLookahead; base_ += kSegmentSize) {
      scan_segment(&text_[base_], kSegmentSize);
    }
    std::array<char, kSegmentSize + 2 * kLookahead + kBlockSize> padded;
    const size_t size = text_.copy(padded.data(), padded.size(), base_);
    std::fill_n(&padded[size], kLookahead + kBlockSize, '\0');
    for (size_t at = 0; at < size; at += kSegmentSize, base_ += kSegmentSize) {
      scan_segment(&padded[at], std::min(size - at, kSegmentSize));
    }
  }

 private:
  void scan_segment(const char* bytes, size_t size) {
    tables_.kernel.mark(tables_.for_kernel, {bytes, (size + kBlockSize - 1) / kBlockSize, base_ == 0}, marks_);
    if (words_ == Words::glued) mark_tokens_anywhere((size + kBlockSize - 1) / kBlockSize);
    const size_t earlier_hits = out_.hits.size();
    find_literals(tables_.anywhere, marks_.sketches, bytes);
    find_literals(tables_.token_start, marks_.tokens, bytes);
    in_order(marks_.runs, [&](uint32_t at) { add_run(base_ + at, span_of(kRun, at)); });
    in_order(marks_.values, [&](uint32_t at) {
      if (is_value(bytes, at)) find_names(base_ + at);
    });
    in_order(marks_.escapes, [&](uint32_t at) {
      const bool is_hex = kHexDigits.has(bytes[at + 1]) && kHexDigits.has(bytes[at + 2]);
      if (bytes[at] == '%' ? is_hex : kEscapeLetters.has(bytes[at + 1])) out_.escapes.push_back(base_ + at);
    });
    sort_hits_after(earlier_hits);
  }

  void mark_tokens_anywhere(size_t blocks) {
    for (size_t block = 0; block < blocks; ++block) {
      const uint64_t* masks = &marks_.classes[kToken][block + 1];
      __uint128_t starts = static_cast<__uint128_t>(masks[1]) << kBlockSize | masks[0];
      for (size_t size = 1; size < kMinTokenSize; size *= 2) starts &= starts >> size;
      marks_.tokens.blocks[block] = static_cast<uint64_t>(starts);
      marks_.tokens.busy |= uint64_t{marks_.tokens.blocks[block] != 0} << block;
    }
  }

  // A few may start in the segment before.
  void sort_hits_after(size_t sorted) {
    std::vector<Hit>& hits = out_.hits;
    if (sorted == hits.size()) return;
    const auto is_before = [](const Hit& a, const Hit& b) {
      return (uint64_t{a.offset} << 32 | a.literal) < (uint64_t{b.offset} << 32 | b.literal);
    };
    const auto middle = hits.begin() + static_cast<std::ptrdiff_t>(sorted);
    std::sort(middle, hits.end(), is_before);
    auto first = middle;
    while (first != hits.begin() && is_before(*middle, first[-1])) --first;
    std::inplace_merge(first, middle, hits.end(), is_before);
  }

  // The likely places are listed first, so that the loop over all places does not branch on the text.
  void find_literals(const LiteralTable& table, Places& places, const char* bytes) {
    size_t count = 0;
    in_any_order(places, [&](uint32_t at) {
      likely_[count] = at;
      count += table.may_hold(bytes + at) ? 1 : 0;
    });
    for (size_t each = 0; each < count; ++each) table.add_hits(text_, base_ + likely_[each], out_.hits);
  }

  // How many bytes of a class start at a place in the segment or the block before it, up to 64.
  uint32_t span_of(ByteClass members, size_t at) const {
    const uint64_t* masks = &marks_.classes[members][(at + kBlockSize) / kBlockSize];
    return std::countr_one(masks[0] >> at % kBlockSize | masks[1] << 1 << (63 - at % kBlockSize));
  }

  void add_run(uint32_t begin, uint32_t known_size) {
    uint32_t end = begin + known_size;
    while (end < text_.size() && (kClassTables.classes[static_cast<uint8_t>(text_[end])] >> kRun & 1) != 0) ++end;
    out_.runs.push_back({begin, end});
  }

  // A marked place is never the first byte, unless it starts a run.
  bool is_value(const char* bytes, size_t at) const {
    if ((marks_.runs.blocks[at / kBlockSize] >> at % kBlockSize & 1) != 0) return true;
    const uint32_t size = span_of(kToken, at);
    return !(is_blank(text_[base_ + at - 1]) & (size < kBlockSize) & kCodeEnders.has(bytes[at + size]));
  }

  void find_names(uint32_t value) {
    const LiteralTable& names = tables_.before_value;
    const char* const text = text_.data();
    size_t at = std::max<size_t>(std::exchange(last_value_, value), value - std::min<size_t>(value, kMaxNameDistance));
    if (const void* line_end = ::memrchr(text + at, '\n', value - at))
      at = static_cast<const char*>(line_end) + 1 - text;
    at += std::max(span_of(kBlank, at - base_), 1U) - 1;
    const auto look = [&](size_t offset) {
      if (names.may_hold(text + offset)) [[unlikely]]
        names.add_hits(text_, offset, out_.hits);
    };
    for (; at + 4 <= value; at += 4) look(at), look(at + 1), look(at + 2), look(at + 3);
    for (; at < value; ++at) look(at);
  }

  const Tables& tables_;
  const std::string_view text_;
  Candidates& out_;
  const Words words_;
  uint32_t base_ = 0;  // Of the segment at hand.
  uint32_t last_value_ = 0;
  Marks marks_;
  std::array<uint16_t, kSegmentSize> likely_;
};

Prefilter::Prefilter(std::span<const Literal> literals, SimdLevel level)
    : tables_(std::make_unique<Tables>(literals, level)) {}
Prefilter::Prefilter(Prefilter&&) noexcept = default;
Prefilter& Prefilter::operator=(Prefilter&&) noexcept = default;
Prefilter::~Prefilter() = default;

SimdLevel Prefilter::level() const { return tables_->kernel.level; }

bool Prefilter::keeps_to_lines() const { return tables_->keeps_to_lines; }

void Prefilter::find(std::string_view text, Candidates& out, Words words) const {
  out.clear();
  Pass(*tables_, text, out, words).run();
}

}  // namespace uscan::detect
