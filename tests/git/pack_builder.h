#pragma once

#include <zlib.h>

#include <algorithm>
#include <string>
#include <vector>

#include "uscan/git/object_id.h"

namespace uscan::testing {

// Writes packs that git would not. An object's name is made from its number, and not from its content.
class PackBuilder {
 public:
  static constexpr unsigned kBlob = 3;
  static constexpr unsigned kOffsetDelta = 6;
  static constexpr unsigned kRefDelta = 7;

  struct Entry {
    uint32_t offset;
    uint32_t crc;
  };

  static git::ObjectId id_of(size_t number) {
    return git::ObjectId::from_bytes(big_endian(number + 1) + std::string(16, 'x'));
  }

  static std::string size_field(uint64_t size) {
    std::string field;
    for (; size >= 0x80; size >>= 7) field += static_cast<char>(size | 0x80);
    return field + static_cast<char>(size);
  }

  static std::string header(unsigned kind, uint64_t size) {
    return static_cast<char>(0x80 | kind << 4 | (size & 15)) + size_field(size >> 4);
  }

  static std::string distance_field(uint64_t distance) {
    std::string field(1, static_cast<char>(distance & 0x7F));
    while ((distance >>= 7) != 0) field.insert(field.begin(), static_cast<char>(--distance | 0x80));
    return field;
  }

  static std::string deflated(std::string_view bytes) {
    std::string stream(compressBound(bytes.size()), '\0');
    uLongf size = stream.size();
    compress2(reinterpret_cast<Bytef*>(stream.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
              bytes.size(), 1);
    return stream.substr(0, size);
  }

  // The parts of a delta: its sizes, then instructions.
  static std::string sizes(uint64_t base, uint64_t result) { return size_field(base) + size_field(result); }
  static std::string insert(const std::string& bytes) { return static_cast<char>(bytes.size()) + bytes; }
  static std::string copy(uint64_t from, uint64_t size) {
    std::string instruction = "\xFF";
    for (unsigned byte = 0; byte < 7; ++byte) instruction += static_cast<char>((from | size << 32) >> 8 * byte);
    return instruction;
  }

  // Each returns the number of the new entry.
  size_t add_raw(const std::string& bytes) {
    const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    entries.push_back({static_cast<uint32_t>(kHeaderSize + body.size()), static_cast<uint32_t>(crc)});
    body += bytes;
    return entries.size() - 1;
  }
  size_t add_blob(std::string_view content) { return add_raw(header(kBlob, content.size()) + deflated(content)); }
  size_t add_offset_delta(size_t base, std::string_view delta) {
    const uint64_t distance = kHeaderSize + body.size() - entries[base].offset;
    return add_raw(header(kOffsetDelta, delta.size()) + distance_field(distance) + deflated(delta));
  }
  size_t add_ref_delta(size_t base, std::string_view delta) {
    return add_raw(header(kRefDelta, delta.size()).append(id_of(base).bytes()) + deflated(delta));
  }

  std::string pack() const { return "PACK" + big_endian(2) + big_endian(entries.size()) + body + checksum(); }

  // Every name starts with a zero byte.
  std::string index() const {
    std::string bytes = "\377tOc" + big_endian(2);
    for (int first_byte = 0; first_byte < 256; ++first_byte) bytes += big_endian(entries.size());
    for (size_t number = 0; number < entries.size(); ++number) bytes += id_of(number).bytes();
    for (const Entry& entry : entries) bytes += big_endian(entry.crc);
    for (const Entry& entry : entries) bytes += big_endian(entry.offset);
    for (const uint64_t offset : long_offsets) bytes += big_endian(offset >> 32) + big_endian(offset);
    return bytes + checksum() + checksum();
  }

  std::vector<Entry> entries;
  std::vector<uint64_t> long_offsets;
  std::string body;

 private:
  static constexpr size_t kHeaderSize = 12;

  static std::string checksum() { return std::string(git::ObjectId::kSha1Size, 'c'); }
  static std::string big_endian(uint64_t value) {
    return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
            static_cast<char>(value)};
  }
};

}  // namespace uscan::testing
