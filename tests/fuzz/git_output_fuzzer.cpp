#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "uscan/git/encoding.h"
#include "uscan/git/formats.h"

namespace {

using namespace uscan::git;

void require(bool condition) {
  if (!condition) std::abort();
}

void read_as_tree(std::string_view tree, size_t id_size) {
  std::optional<TreeEntry> previous;
  while (const auto entry = take_tree_entry(tree, id_size)) {
    require(!entry->name.empty() && entry->name.find('\0') == std::string_view::npos);
    const ObjectId id = ObjectId::from_bytes(entry->raw_id);
    require(id.size() == id_size && ObjectId::from_hex(id.hex()) == id);
    if (previous) require((compare_entries(*previous, *entry) < 0) == (compare_entries(*entry, *previous) > 0));
    previous = entry;
  }
}

void read_as_record(std::string_view record) {
  if (const auto header = parse_object_header(record)) require(record[2 * header->id.size()] == ' ');
  if (const auto commit = parse_listed_commit(record)) require(commit->parents.size() < record.size() / 40);
  if (const auto entry = parse_index_entry(record)) require(!entry->path.empty() && record.ends_with(entry->path));
  if (const auto update = parse_ref_update(record)) require(record.find(update->ref) != std::string_view::npos);
  if (const auto pointer = parse_lfs_pointer(record)) require(ObjectId::from_hex(pointer->sha256).has_value());
  if (const auto difference = parse_index_difference(record))
    require(!difference->after || !difference->after->is_null());
}

}  // namespace

// Every parser gets the same bytes.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  read_as_tree(input, ObjectId::kSha1Size);
  read_as_tree(input, ObjectId::kSha256Size);
  read_as_record(input);
  const Revision revision = parse_revision(input);
  require(input.ends_with(revision.message));
  require(rfc3339(revision.time).size() == std::string_view("1970-01-01T00:00:00Z").size());
  require(commit_in_utf8(std::string(input)) == input || !revision.encoding.empty());
  return 0;
}
