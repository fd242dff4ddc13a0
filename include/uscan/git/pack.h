#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "uscan/base/failure.h"
#include "uscan/base/result.h"
#include "uscan/fs/mapped_file.h"
#include "uscan/git/formats.h"

namespace uscan::git {

class Pack;

// Where an entry starts.
struct PackPlace {
  const Pack* pack = nullptr;
  uint64_t offset = 0;
  std::optional<uint32_t> crc;  // Of the entry's bytes. Known where the place came from the index.

  // The same entry, however it was found.
  bool operator==(const PackPlace& other) const { return pack == other.pack && offset == other.offset; }

  struct Hash {
    size_t operator()(const PackPlace& place) const { return reinterpret_cast<uintptr_t>(place.pack) + place.offset; }
  };
};

// An entry's header. A zlib stream follows, of a whole object or of a delta.
struct PackEntry {
  PackPlace place;
  ObjectType type = ObjectType::missing;  // A delta has that of its base, and none here.
  std::optional<PackPlace> base;
  uint64_t inflated_size = 0;
  uint64_t stream_offset = 0;
};

// A pack with its index, as gitformat-pack(5) describes them. Any bytes are safe. Immutable, so threads share it.
class Pack {
 public:
  // Null unless both files are of a known version and the index is well formed.
  static std::unique_ptr<Pack> open(const std::string& index_path, const std::string& pack_path, size_t id_size);

  std::optional<PackPlace> find(std::string_view raw_id) const;
  Result<PackEntry, Failure> entry_at(const PackPlace& place) const;

  // False if the pack was cut short or replaced. Its entries have checksums of their own, so they can still be tried.
  bool matches_index() const;

  // "the entry at offset N of NAME.pack" and `fault`.
  Failure damage(uint64_t offset, std::string_view fault) const;

  const std::string& path() const { return path_; }
  const fs::MappedFile& file() const { return *data_; }

 private:
  Pack() = default;
  bool parse_index();
  uint32_t ids_up_to(size_t first_byte) const;
  uint64_t offset_of(size_t position) const;

  std::string path_;
  size_t id_size_ = 0;
  std::unique_ptr<fs::MappedFile> index_;
  std::unique_ptr<fs::MappedFile> data_;
  std::string_view fan_out_;
  std::string_view ids_;
  std::string_view crcs_;
  std::string_view offsets_;
  std::string_view long_offsets_;
  std::string_view pack_checksum_;
};

}  // namespace uscan::git
