#include "uscan/fs/tracked_paths.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>

#include "uscan/base/ascii.h"
#include "uscan/base/byte_reader.h"
#include "uscan/base/text_file.h"
#include "uscan/fs/mapped_file.h"

namespace uscan::fs {
namespace {

constexpr size_t kStatDataSize = 40;
constexpr uint16_t kExtendedFlag = 0x4000;
constexpr size_t kLongestCountedName = 0xFFF;
constexpr size_t kLongestName = size_t{4} * PATH_MAX;

// FNV-1a, which gives the hash of each parent directory on the way.
constexpr uint64_t kEmptyHash = 0xCBF29CE484222325;
uint64_t extend(uint64_t hash, char byte) { return (hash ^ static_cast<uint8_t>(byte)) * 0x100000001B3; }

// `previous` is the name in the entry before, which version 4 builds on.
std::optional<std::string> take_entry(ByteReader& reader, uint32_t version, size_t id_size, std::string_view previous) {
  const size_t left_before = reader.left();
  reader.take(kStatDataSize + id_size);
  const auto flags = reader.take_big_endian<uint16_t>();
  if ((flags & kExtendedFlag) != 0) reader.take(sizeof flags);
  std::string name;
  if (version == 4) {
    const uint64_t dropped = reader.take_offset();
    if (dropped > previous.size()) return std::nullopt;
    name = previous.substr(0, previous.size() - dropped);
  }
  name += reader.take_until('\0');
  if (version < 4) reader.take((8 - (left_before - reader.left()) % 8) % 8);
  const bool fits_flags = std::min(name.size(), kLongestCountedName) == (flags & kLongestCountedName);
  if (reader.failed() || !fits_flags || name.size() > kLongestName) return std::nullopt;
  return name;
}

// In a submodule or a linked worktree, .git is a file that names the directory.
std::string git_directory_of(const std::string& checkout) {
  constexpr std::string_view kLead = "gitdir:";
  const Result<std::string> link = read_text_file(checkout + "/.git", kLongestName);
  if (!link || !link->starts_with(kLead)) return checkout + "/.git";
  const std::string named(trim(std::string_view(*link).substr(kLead.size())));
  return named.starts_with('/') ? named : checkout + "/" + named;
}

}  // namespace

Result<TrackedPaths> TrackedPaths::of_checkout(const std::string& checkout) {
  const std::string directory = git_directory_of(checkout) + "/";
  TrackedPaths paths;
  if (::access((directory + "index").c_str(), F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR)) return paths;
  const auto add = [&](const std::string& name) -> Result<std::string> {
    const std::unique_ptr<MappedFile> file = MappedFile::open(directory + name);
    if (!file) return Error{"it cannot be opened"};
    return paths.add_index(file->bytes());
  };
  Result<std::string> shared = add("index");
  if (shared && !shared->empty()) shared = add(*shared);
  if (!shared) return shared.error();
  return paths;
}

// The file does not say how long its object ids are, but only one length makes sense of it.
Result<std::string> TrackedPaths::add_index(std::string_view bytes) {
  for (const size_t id_size : {20, 32}) {
    const size_t count = hashes_.size();
    if (std::optional<std::string> shared = add_index(bytes, id_size)) {
      std::ranges::sort(hashes_);
      return std::move(*shared);
    }
    hashes_.resize(count);
  }
  return Error{"it is damaged, or of an unknown version"};
}

std::optional<std::string> TrackedPaths::add_index(std::string_view bytes, size_t id_size) {
  ByteReader reader(bytes);
  const bool is_index = reader.take(4) == "DIRC";
  const auto version = reader.take_big_endian<uint32_t>();
  if (!is_index || version < 2 || version > 4) return std::nullopt;
  std::string previous;
  for (auto entries = reader.take_big_endian<uint32_t>(); entries > 0; --entries) {
    std::optional<std::string> name = take_entry(reader, version, id_size, previous);
    if (!name) return std::nullopt;
    add_path(*name, previous);
    previous = std::move(*name);
  }
  std::string shared;
  while (reader.left() > id_size) {
    const std::string_view extension = reader.take(4);
    const std::string_view id = reader.take(reader.take_big_endian<uint32_t>()).substr(0, id_size);
    if (extension != "link" || id.find_first_not_of('\0') == std::string_view::npos) continue;
    shared = "sharedindex.";
    for (const char byte : id) shared += fmt::format("{:02x}", static_cast<uint8_t>(byte));
  }
  if (reader.left() != id_size) return std::nullopt;
  return shared;
}

void TrackedPaths::add_path(std::string_view path, std::string_view previous) {
  const size_t common = std::ranges::mismatch(path, previous).in1 - path.begin();
  uint64_t hash = kEmptyHash;
  for (size_t at = 0; at < path.size(); ++at) {
    if (path[at] == '/' && at >= common) hashes_.push_back(hash);
    hash = extend(hash, path[at]);
  }
  hashes_.push_back(hash);
}

// A sparse index has one entry, ending in a slash, for all that is in a directory.
bool TrackedPaths::holds(std::string_view path) const {
  uint64_t hash = kEmptyHash;
  for (const char byte : path) {
    hash = extend(hash, byte);
    if (byte == '/' && std::ranges::binary_search(hashes_, hash)) return true;
  }
  return std::ranges::binary_search(hashes_, hash);
}

}  // namespace uscan::fs
