#include "uscan/git/formats.h"

#include <algorithm>
#include <charconv>
#include <ctime>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::git {
namespace {

constexpr size_t npos = std::string_view::npos;

template <typename Number>
std::optional<Number> parse_number(std::string_view text, int base = 10) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

// As in git, whatever is not a directory, a file or a symlink counts as a submodule.
EntryKind kind_of_mode(uint32_t mode) {
  const uint32_t type = mode & 0170000;
  if (type == 0040000) return EntryKind::directory;
  return type == 0100000 || type == 0120000 ? EntryKind::file : EntryKind::submodule;
}

std::optional<ObjectId> if_blob(uint32_t mode, const ObjectId& id) {
  if (kind_of_mode(mode) != EntryKind::file || id.is_null()) return std::nullopt;
  return id;
}

// "NAME <EMAIL> TIME ZONE"
int64_t time_in_signature(std::string_view text) {
  take_field(text, '>');
  text = trim(text);
  return parse_number<int64_t>(take_field(text, ' ')).value_or(0);
}

void parse_author(std::string_view text, Revision& revision) {
  revision.time = time_in_signature(text);
  revision.author = trim(take_field(text, '<'));
  revision.email = take_field(text, '>');
}

// A header goes on in the lines that start with a space.
std::string take_folded_header(std::string_view first_line, std::string_view& object) {
  std::string value = std::string(first_line) + '\n';
  while (object.starts_with(' ')) value.append(take_field(object, '\n').substr(1)).push_back('\n');
  return value;
}

std::string_view take_last_field(std::string_view& text) {
  const size_t space = text.rfind(' ');
  const std::string_view field = text.substr(space + 1);
  text = text.substr(0, space == npos ? 0 : space);
  return field;
}

std::optional<std::string_view> lfs_digest(std::string_view value) {
  const bool is_digest = take_field(value, ':') == "sha256" && value.size() == 2 * ObjectId::kSha256Size;
  if (!is_digest || !ObjectId::from_hex(value)) return std::nullopt;
  return value;
}

// "ext-0-NAME sha256:DIGEST"
bool is_lfs_extension(std::string_view line) {
  constexpr size_t kLongestKey = 24;
  const std::string_view key = take_field(line, ' ');
  return key.starts_with("ext-") && key.size() <= kLongestKey && lfs_digest(line);
}

}  // namespace

std::optional<ObjectHeader> parse_object_header(std::string_view line) {
  const auto id = ObjectId::from_hex(take_field(line, ' '));
  if (!id) return std::nullopt;
  const std::string_view type = take_field(line, ' ');
  if (type == "missing") return ObjectHeader{*id};
  const auto size = parse_number<uint64_t>(line);
  if (!size) return std::nullopt;
  if (type == "blob") return ObjectHeader{*id, ObjectType::blob, *size};
  if (type == "tree") return ObjectHeader{*id, ObjectType::tree, *size};
  if (type == "commit") return ObjectHeader{*id, ObjectType::commit, *size};
  if (type == "tag") return ObjectHeader{*id, ObjectType::tag, *size};
  return std::nullopt;
}

std::optional<TreeEntry> take_tree_entry(std::string_view& tree, size_t id_size) {
  uint32_t mode = 0;
  size_t space = 0;
  for (; space < tree.size() && tree[space] >= '0' && tree[space] <= '7'; ++space)
    mode = mode * 8 + (tree[space] - '0');
  if (space == 0 || space == tree.size() || tree[space] != ' ') return std::nullopt;
  const size_t end = tree.find('\0', space);
  if (end == npos || end == space + 1 || tree.size() - end <= id_size) return std::nullopt;
  const TreeEntry entry{kind_of_mode(mode), tree.substr(space + 1, end - space - 1), tree.substr(end + 1, id_size)};
  tree.remove_prefix(end + 1 + id_size);
  return entry;
}

int compare_entries(const TreeEntry& a, const TreeEntry& b) {
  const size_t common = std::min(a.name.size(), b.name.size());
  if (const int order = std::memcmp(a.name.data(), b.name.data(), common)) return order;
  const auto next_byte = [common](const TreeEntry& entry) -> int {
    if (entry.name.size() > common) return static_cast<unsigned char>(entry.name[common]);
    return entry.kind == EntryKind::directory ? '/' : 0;
  };
  return next_byte(a) - next_byte(b);
}

Revision parse_revision(std::string_view object) {
  Revision revision;
  for (std::string_view line = take_field(object, '\n'); !line.empty(); line = take_field(object, '\n')) {
    const std::string_view key = take_field(line, ' ');
    if ((key == "tree" || key == "object") && !revision.target) {
      revision.target = ObjectId::from_hex(line);
    } else if (key == "parent") {
      if (const auto parent = ObjectId::from_hex(line)) revision.parents.push_back(*parent);
    } else if (key == "author" || key == "tagger") {
      parse_author(line, revision);
    } else if (key == "committer") {
      revision.committer_time = time_in_signature(line);
    } else if (key == "encoding") {
      revision.encoding = line;
    } else if (key == "mergetag") {
      revision.merged_tags.push_back(take_folded_header(line, object));
    }
  }
  revision.message = object;
  return revision;
}

std::string rfc3339(int64_t time) {
  constexpr int64_t kEndOfYear9999 = 253402300799;
  const time_t seconds = std::clamp<int64_t>(time, 0, kEndOfYear9999);
  tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts)};
}

std::optional<ListedCommit> parse_listed_commit(std::string_view line) {
  const std::string_view mark = take_field(line, ' ');
  const auto time = parse_number<int64_t>(take_field(line, ' '));
  const auto id = ObjectId::from_hex(take_field(line, ' '));
  const auto tree = ObjectId::from_hex(take_field(line, ' '));
  if (!id || !tree) return std::nullopt;
  ListedCommit commit{mark == "-", *id, *tree, {}, time.value_or(0)};
  while (!line.empty()) {
    const auto parent = ObjectId::from_hex(take_field(line, ' '));
    if (!parent) return std::nullopt;
    commit.parents.push_back(*parent);
  }
  return commit;
}

std::optional<IndexDifference> parse_index_difference(std::string_view record) {
  if (!record.starts_with(':')) return std::nullopt;
  record.remove_prefix(1);
  const auto old_mode = parse_number<uint32_t>(take_field(record, ' '), 8);
  const auto new_mode = parse_number<uint32_t>(take_field(record, ' '), 8);
  const auto old_id = ObjectId::from_hex(take_field(record, ' '));
  const auto new_id = ObjectId::from_hex(take_field(record, ' '));
  if (!old_mode || !new_mode || !old_id || !new_id) return std::nullopt;
  const bool is_submodule = *new_mode != 0 && kind_of_mode(*new_mode) == EntryKind::submodule;
  return IndexDifference{if_blob(*old_mode, *old_id), if_blob(*new_mode, *new_id), record == "U", is_submodule};
}

std::optional<IndexEntry> parse_index_entry(std::string_view record) {
  const auto mode = parse_number<uint32_t>(take_field(record, ' '), 8);
  const auto id = ObjectId::from_hex(take_field(record, ' '));
  const std::string_view stage = take_field(record, '\t');
  if (!mode || !id || record.empty()) return std::nullopt;
  return IndexEntry{if_blob(*mode, *id), stage == "1", record};
}

// From the right, because the local ref is whatever the user typed, such as "main@{1 day ago}".
std::optional<RefUpdate> parse_ref_update(std::string_view line) {
  std::string_view ref = take_last_field(line);
  std::optional<ObjectId> before = ObjectId::from_hex(ref);
  const bool is_sending = before.has_value();
  if (is_sending) ref = take_last_field(line);
  const std::optional<ObjectId> after = ObjectId::from_hex(take_last_field(line));
  if (!is_sending) before = ObjectId::from_hex(line);
  if (!before || !after || ref.empty() || line.empty()) return std::nullopt;
  return RefUpdate{*before, *after, std::string(ref), is_sending};
}

std::optional<LfsPointer> parse_lfs_pointer(std::string_view blob) {
  const auto take_line = [&] { return trim(take_field(blob, '\n')); };
  if (blob.size() > kLargestLfsPointer || take_line() != "version https://git-lfs.github.com/spec/v1") {
    return std::nullopt;
  }
  std::string_view oid = take_line();
  while (is_lfs_extension(oid)) oid = take_line();
  std::string_view size = take_line();
  if (take_field(oid, ' ') != "oid" || take_field(size, ' ') != "size" || !blob.empty()) return std::nullopt;
  const std::optional<std::string_view> digest = lfs_digest(oid);
  const std::optional<uint64_t> bytes = parse_number<uint64_t>(size);
  if (!digest || !bytes) return std::nullopt;
  return LfsPointer{*digest, *bytes};
}

}  // namespace uscan::git
