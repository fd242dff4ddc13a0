#include "strings.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "uscan/base/ascii.h"
#include "uscan/base/lanes.h"
#include "uscan/detect/signs.h"

namespace uscan::detect {
namespace {

// A mask shows where 16 bytes in a row fit, which its last 16 places cannot tell.
constexpr size_t kStep = 48;
constexpr size_t kNeighbourDistance = 64;

Lanes is_text(Lanes bytes) { return ((bytes >= ' ') & (bytes != 0x7F)) | ((bytes >= '\t') & (bytes <= '\r')); }

constexpr bool is_text(char c) { return (c >= ' ' && c < 0x7F) || is_space(c); }

uint64_t text_mask(std::string_view bytes, size_t at) {
  return mask_at(bytes, at, [](Lanes lanes) { return is_text(lanes); });
}

// Keeps the bits that start 16 places of such bits, `stride` apart.
uint64_t starts_of_runs(uint64_t mask, unsigned stride) {
  static_assert(kMinTokenSize == 16);
  for (unsigned size = stride; size < kMinTokenSize; size *= 2) mask &= mask >> size;
  return mask;
}

// A quarter of a C++ or Rust library is the names of its symbols.
bool is_mangled_name(std::string_view text) {
  return text.starts_with("_Z") || text.starts_with("__Z") || text.starts_with("_RN") || text.starts_with(".text.") ||
         text.starts_with(".rela.") || text.starts_with(".?A");
}

// A byte beyond ASCII belongs to text only beside another.
Lanes is_noise(const char* bytes) {
  const Lanes here = lanes_at(bytes);
  const Lanes stands_alone = (lanes_at(bytes - 1) >= 0) & (lanes_at(bytes + 1) >= 0);
  const Lanes is_stray_continuation = (lanes_at(bytes - 1) >= 0) & (here < static_cast<signed char>(0xC0));
  const Lanes is_control = (here >= 0) & ~is_text(here) & (here != '\x1b');
  return is_control | ((here < 0) & (stands_alone | is_stray_continuation));
}

}  // namespace

std::string_view with_line_ends(std::string_view bytes, Medium medium, std::string& copy) {
  // Padded, so that each vector has neighbours. A byte that is replaced was noise, or stood alone, all the same.
  copy.assign(1, '\n').append(bytes).append(sizeof(Lanes) + 1, '\n');
  Lanes pending{};
  for (size_t at = 1; at <= bytes.size() + sizeof(Lanes); at += sizeof(Lanes)) {
    // Each vector is written only once the next has seen its last byte.
    const Lanes done = pending;
    if (at <= bytes.size()) {
      const Lanes here = lanes_at(&copy[at]);
      const Lanes replaced = medium == Medium::data ? is_noise(&copy[at]) : here == 0;
      pending = (here & ~replaced) | (replaced & '\n');
    }
    if (at > 1) std::memcpy(&copy[at - sizeof(Lanes)], &done, sizeof done);
  }
  return std::string_view(copy).substr(1, bytes.size());
}

void StringPicker::start(std::string_view bytes, Width width) {
  bytes_ = bytes;
  width_ = width;
  next_run_ = find(0);
}

std::optional<std::string_view> StringPicker::next() {
  if (next_run_.size() == 0) return std::nullopt;
  part_.clear();
  lines_.clear();
  for (bool goes_on = true; goes_on;) {
    const Span run = std::exchange(next_run_, find(next_run_.end));
    append(run);
    goes_on = next_run_.size() > 0 && (width_ == Width::narrow || next_run_.begin - run.end <= kNeighbourDistance);
  }
  return part_;
}

void StringPicker::restore(Match& match) const {
  if (width_ == Width::wide) match.encodings.insert(match.encodings.begin(), Encoding::utf16);
  move_to_bytes(match.begin, match.end);
  move_to_bytes(match.match_begin, match.match_end);
}

Span StringPicker::find_narrow(size_t from) const {
  while (from < bytes_.size()) {
    const uint64_t starts = starts_of_runs(text_mask(bytes_, from), 1);
    if (starts == 0) {
      from += kStep;
      continue;
    }
    Span run{from + std::countr_zero(starts), from + std::countr_zero(starts)};
    for (int size = 64; size == 64; run.end += size) size = std::countr_one(text_mask(bytes_, run.end));
    if (!is_mangled_name(bytes_.substr(run.begin, run.size()))) return run;
    from = run.end;
  }
  return {};
}

// Big-endian text is found too, one byte on.
Span StringPicker::find_wide(size_t from) const {
  for (; from < bytes_.size(); from += kStep) {
    const uint64_t nuls = mask_at(bytes_, from, [](Lanes lanes) -> Lanes { return lanes == 0; });
    if (starts_of_runs(nuls & ~(nuls << 1), 2) == 0) continue;
    const uint64_t starts = starts_of_runs(text_mask(bytes_, from) & nuls >> 1, 2);
    if (starts == 0) continue;
    Span run{from + std::countr_zero(starts), from + std::countr_zero(starts)};
    while (run.end + 1 < bytes_.size() && is_text(bytes_[run.end]) && bytes_[run.end + 1] == 0) run.end += 2;
    // At the very end, its last character has no NUL after it.
    if (run.end + 1 == bytes_.size() && is_text(bytes_[run.end])) ++run.end;
    return run;
  }
  return {};
}

void StringPicker::append(Span run) {
  lines_.push_back({static_cast<uint32_t>(part_.size()), static_cast<uint32_t>(run.begin)});
  if (width_ == Width::narrow) {
    part_ += bytes_.substr(run.begin, run.size());
  } else {
    for (size_t at = run.begin; at < run.end; at += 2) part_ += bytes_[at];
  }
  part_ += '\n';
}

void StringPicker::move_to_bytes(size_t& begin, size_t& end) const {
  const auto width = static_cast<size_t>(width_);
  const auto in_bytes = [&](size_t offset) {
    const Line& line = std::ranges::upper_bound(lines_, offset, {}, &Line::in_part)[-1];
    return line.in_bytes + (offset - line.in_part) * width;
  };
  end = std::min(in_bytes(end - 1) + width, bytes_.size());
  begin = std::min(in_bytes(begin), end);
}

}  // namespace uscan::detect
