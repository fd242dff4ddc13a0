#include "uscan/git/pack.h"

#include <endian.h>

#include <algorithm>
#include <array>

#include "uscan/base/byte_reader.h"

namespace uscan::git {
namespace {

constexpr std::string_view kIndexSignature("\377tOc\0\0\0\2", 8);
constexpr size_t kFanOutSize = 256 * sizeof(uint32_t);
constexpr size_t kPackHeaderSize = 12;
constexpr uint32_t kLongOffsetFlag = 1U << 31;
constexpr uint64_t kMostDeflateRatio = 1032;

constexpr unsigned kOffsetDelta = 6;
constexpr unsigned kRefDelta = 7;
constexpr std::array<ObjectType, 8> kTypeOfKind = {ObjectType::missing, ObjectType::commit, ObjectType::tree,
                                                   ObjectType::blob, ObjectType::tag};

template <typename Number>
Number big_endian_at(std::string_view table, size_t position) {
  return ByteReader(table.substr(position * sizeof(Number))).take_big_endian<Number>();
}

// Comparing these spares nearly every call of memcmp.
uint64_t sortable_prefix(std::string_view id) {
  uint64_t prefix = 0;
  std::memcpy(&prefix, id.data(), sizeof prefix);
  return be64toh(prefix);
}

bool is_known_pack(std::string_view bytes) {
  if (bytes.size() < kPackHeaderSize || !bytes.starts_with("PACK")) return false;
  const auto version = big_endian_at<uint32_t>(bytes, 1);
  return version == 2 || version == 3;
}

}  // namespace

std::unique_ptr<Pack> Pack::open(const std::string& index_path, const std::string& pack_path, size_t id_size) {
  std::unique_ptr<Pack> pack(new Pack);
  pack->path_ = pack_path;
  pack->id_size_ = id_size;
  pack->index_ = fs::MappedFile::open(index_path);
  pack->data_ = fs::MappedFile::open(pack_path);
  if (!pack->index_ || !pack->data_ || !is_known_pack(pack->data_->bytes()) || !pack->parse_index()) return nullptr;
  return pack;
}

bool Pack::parse_index() {
  ByteReader reader(index_->bytes());
  if (reader.take(kIndexSignature.size()) != kIndexSignature) return false;
  fan_out_ = reader.take(kFanOutSize);
  if (reader.failed()) return false;
  for (size_t byte = 1; byte <= UINT8_MAX; ++byte) {
    if (ids_up_to(byte) < ids_up_to(byte - 1)) return false;
  }
  const size_t count = ids_up_to(UINT8_MAX);
  ids_ = reader.take(count * id_size_);
  crcs_ = reader.take(count * sizeof(uint32_t));
  offsets_ = reader.take(count * sizeof(uint32_t));
  long_offsets_ = reader.take(reader.left() - std::min(reader.left(), 2 * id_size_));
  pack_checksum_ = reader.take(id_size_);
  return !reader.failed();
}

uint32_t Pack::ids_up_to(size_t first_byte) const { return big_endian_at<uint32_t>(fan_out_, first_byte); }

uint64_t Pack::offset_of(size_t position) const {
  const auto offset = big_endian_at<uint32_t>(offsets_, position);
  if ((offset & kLongOffsetFlag) == 0) return offset;
  const size_t row = offset & ~kLongOffsetFlag;
  return row < long_offsets_.size() / sizeof(uint64_t) ? big_endian_at<uint64_t>(long_offsets_, row) : UINT64_MAX;
}

std::optional<PackPlace> Pack::find(std::string_view raw_id) const {
  if (raw_id.size() != id_size_) return std::nullopt;
  const auto first_byte = static_cast<uint8_t>(raw_id.front());
  const uint64_t wanted_prefix = sortable_prefix(raw_id);
  size_t low = first_byte == 0 ? 0 : ids_up_to(first_byte - 1);
  size_t high = ids_up_to(first_byte);
  while (low < high) {
    const size_t middle = (low + high) / 2;
    const std::string_view id = ids_.substr(middle * id_size_, id_size_);
    const uint64_t prefix = sortable_prefix(id);
    const std::strong_ordering order = prefix != wanted_prefix ? prefix <=> wanted_prefix : id <=> raw_id;
    if (order == 0) return PackPlace{this, offset_of(middle), big_endian_at<uint32_t>(crcs_, middle)};
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

Result<PackEntry, Failure> Pack::entry_at(const PackPlace& place) const {
  const std::string_view bytes = data_->bytes();
  const uint64_t offset = place.offset;
  if (offset < kPackHeaderSize || offset >= bytes.size()) return damage(offset, "lies outside the pack");
  ByteReader reader(bytes.substr(offset));
  const uint8_t first = reader.take_byte();
  const unsigned kind = first >> 4 & 7;
  PackEntry entry{.place = place, .type = kTypeOfKind[kind], .inflated_size = first & 15U};
  if ((first & 0x80) != 0) entry.inflated_size |= reader.take_size() << 4;

  if (kind == kOffsetDelta) {
    const uint64_t distance = reader.take_offset();
    if (distance == 0 || distance > offset) return damage(offset, "has its base outside the pack");
    entry.base = PackPlace{this, offset - distance};
  } else if (kind == kRefDelta) {
    entry.base = find(reader.take(id_size_));
    if (!entry.base) return damage(offset, "has its base outside the pack");
  } else if (entry.type == ObjectType::missing) {
    return damage(offset, "is of no known type");
  }
  if (reader.failed() || entry.inflated_size / kMostDeflateRatio > reader.left()) {
    return damage(offset, "is longer than the pack");
  }
  entry.stream_offset = bytes.size() - reader.left();
  return entry;
}

bool Pack::matches_index() const {
  const std::string_view bytes = data_->bytes();
  return big_endian_at<uint32_t>(bytes, 2) == ids_up_to(UINT8_MAX) && bytes.ends_with(pack_checksum_);
}

Failure Pack::damage(uint64_t offset, std::string_view fault) const {
  const std::string name = path_.substr(path_.rfind('/') + 1);
  return {ErrorReason::corrupt,
          "the entry at offset " + std::to_string(offset) + " of " + name + " " + std::string(fault)};
}

}  // namespace uscan::git
