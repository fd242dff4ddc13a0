#include "delta.h"

namespace uscan::git {
namespace {

constexpr uint8_t kCopyFlag = 0x80;
constexpr uint64_t kSizeWrittenAsZero = 0x10000;
constexpr uint64_t kShortestNotedCopy = 4096;

// Lowest byte first. Only the bytes whose bits are set in `present` are stored; the others are zero.
uint64_t take_sparse_number(ByteReader& reader, unsigned present) {
  uint64_t number = 0;
  for (; present != 0; present &= present - 1) number |= uint64_t{reader.take_byte()} << 8 * __builtin_ctz(present);
  return number;
}

}  // namespace

DeltaReader::DeltaReader(std::string_view base, std::string_view delta, std::vector<Copy>& copies)
    : base_(base), reader_(delta), copies_(copies) {
  copies_.clear();
  const uint64_t base_size = reader_.take_size();
  const uint64_t result_size = reader_.take_size();
  if (!reader_.failed() && base_size == base.size()) result_size_ = result_size;
}

std::string_view DeltaReader::next() {
  if (!result_size_ || malformed_ || reader_.left() == 0) return {};
  const uint8_t instruction = reader_.take_byte();
  const std::string_view bytes = (instruction & kCopyFlag) != 0 ? take_copy(instruction) : reader_.take(instruction);
  malformed_ = bytes.empty() || bytes.size() > *result_size_ - produced_;
  if (malformed_) return {};
  produced_ += bytes.size();
  return bytes;
}

std::string_view DeltaReader::take_copy(uint8_t present) {
  const uint64_t from = take_sparse_number(reader_, present & 15U);
  const uint64_t stored_size = take_sparse_number(reader_, present >> 4 & 7U);
  const uint64_t size = stored_size == 0 ? kSizeWrittenAsZero : stored_size;
  if (from + size > base_.size()) return {};
  note({produced_, from, size});
  return base_.substr(from, size);
}

// Git cuts a long copy into several.
void DeltaReader::note(const Copy& copy) {
  if (!copies_.empty()) {
    Copy& last = copies_.back();
    if (last.to + last.size == copy.to && last.from + last.size == copy.from) {
      last.size += copy.size;
      return;
    }
  }
  if (copy.size >= kShortestNotedCopy) copies_.push_back(copy);
}

}  // namespace uscan::git
