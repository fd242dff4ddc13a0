#include "object_files.h"

#include <algorithm>
#include <filesystem>

#include "inflate.h"
#include "uscan/base/fields.h"
#include "uscan/base/file_id.h"
#include "uscan/base/text_file.h"

namespace uscan::git {
namespace {

constexpr unsigned kDeepestAlternate = 6;  // As in git.
constexpr size_t kLargestAlternatesFile = size_t{1} << 20;
constexpr size_t kLongestLooseHeader = 32;

// A quoted name leads nowhere here, which leaves its objects to git.
void add_with_alternates(const std::string& directory, unsigned depth, std::vector<std::string>& directories,
                         std::vector<FileId>& met) {
  const std::optional<FileId> id = FileId::at(directory);
  if (!id || std::ranges::count(met, *id) > 0) return;
  met.push_back(*id);
  directories.push_back(directory);
  const Result<std::string> alternates = read_text_file(directory + "/info/alternates", kLargestAlternatesFile);
  if (!alternates || depth == kDeepestAlternate) return;
  for (const std::string_view line : split(*alternates, '\n')) {
    if (!line.starts_with('#'))
      add_with_alternates(std::filesystem::path(directory) / line, depth + 1, directories, met);
  }
}

void add_packs(const std::string& directory, size_t id_size, std::vector<std::unique_ptr<Pack>>& packs) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(directory + "/pack", error), end; !error && entry != end;
       entry.increment(error)) {
    std::filesystem::path path = entry->path();
    if (path.extension() != ".idx") continue;
    if (auto pack = Pack::open(entry->path(), path.replace_extension(".pack"), id_size)) {
      packs.push_back(std::move(pack));
    }
  }
}

// "TYPE SIZE" and a NUL.
std::optional<ObjectHeader> take_loose_header(ByteSource& source, const ObjectId& id) {
  std::string header;
  for (char byte = 0; header.size() < kLongestLooseHeader; header += byte) {
    if (const ReadResult got = source.read({&byte, 1}); !got || *got == 0) break;
    if (byte == '\0') return parse_object_header(id.hex() + " " + header);
  }
  return std::nullopt;
}

}  // namespace

ObjectFiles::ObjectFiles(const std::vector<std::string>& directories, size_t id_size) {
  std::vector<FileId> met;
  for (const std::string& directory : directories) add_with_alternates(directory, 0, directories_, met);
  for (const std::string& directory : directories_) add_packs(directory, id_size, packs_);
  std::ranges::sort(packs_, std::greater(), [](const std::unique_ptr<Pack>& pack) {
    return std::pair(pack->file().bytes().size(), std::string_view(pack->path()));
  });
}

std::optional<PackPlace> ObjectFiles::find_packed(const ObjectId& id) const {
  for (const std::unique_ptr<Pack>& pack : packs_) {
    if (const std::optional<PackPlace> place = pack->find(id.bytes())) return place;
  }
  return std::nullopt;
}

std::optional<std::string> ObjectFiles::find_loose(const ObjectId& id) const {
  const std::string name = "/" + id.hex().insert(2, "/");
  for (const std::string& directory : directories_) {
    if (std::string path = directory + name; FileId::at(path)) return path;
  }
  return std::nullopt;
}

Result<void, Failure> read_loose(const std::string& path, const ObjectId& id,
                                 const std::function<void(const Object&)>& visit) {
  const Failure damage{ErrorReason::corrupt, "object " + id.hex() + " is damaged"};
  const std::unique_ptr<fs::MappedFile> file = fs::MappedFile::open(path);
  if (!file) {
    // Git would wait for ever on a FIFO, and call an empty file missing.
    std::error_code error;
    const bool is_odd = std::filesystem::is_other(path, error) || std::filesystem::file_size(path, error) == 0;
    return is_odd ? damage : Failure{ErrorReason::read, "cannot open " + path};
  }
  InflatingSource content(*file, 0, damage);
  const std::optional<ObjectHeader> header = take_loose_header(content, id);
  if (!header || header->type == ObjectType::missing) return damage;
  content.expect_size(header->size);
  visit({header->type, header->size, content});
  return {};
}

}  // namespace uscan::git
