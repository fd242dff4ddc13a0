#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/git/object_id.h"

// Parsers for git's objects and for what its plumbing prints. They accept any bytes; views point into the input.
namespace uscan::git {

enum class ObjectType : uint8_t { missing, blob, tree, commit, tag };

// "ID TYPE SIZE" or "ID missing", from cat-file --batch.
struct ObjectHeader {
  ObjectId id;
  ObjectType type = ObjectType::missing;
  uint64_t size = 0;
};
std::optional<ObjectHeader> parse_object_header(std::string_view line);

enum class EntryKind : uint8_t { file, directory, submodule };

struct TreeEntry {
  EntryKind kind = EntryKind::file;
  std::string_view name;
  std::string_view raw_id;
};

// Removes the first entry of a tree. A malformed one gives nothing and stays.
std::optional<TreeEntry> take_tree_entry(std::string_view& tree, size_t id_size);

// The order of entries in a tree, where a directory sorts as if it ended in a slash.
int compare_entries(const TreeEntry& a, const TreeEntry& b);

// A commit, or an annotated tag.
struct Revision {
  std::optional<ObjectId> target;  // The tree, or what is tagged.
  std::vector<ObjectId> parents;
  std::string_view author;
  std::string_view email;
  int64_t time = 0;
  int64_t committer_time = 0;
  std::string_view encoding;  // Empty for UTF-8.
  std::string_view message;
  std::vector<std::string> merged_tags;  // A merge of a signed tag holds the whole tag object.
};
Revision parse_revision(std::string_view object);

// In UTC. A time that RFC 3339 cannot express becomes the nearest that it can.
std::string rfc3339(int64_t time);

struct ListedCommit {
  bool boundary = false;  // Outside the range, and listed only as a parent.
  ObjectId id;
  ObjectId tree;
  std::vector<ObjectId> parents;
  int64_t committer_time = 0;
};
inline constexpr std::string_view kListedCommitFormat = "--format=%m %ct %H %T %P";
std::optional<ListedCommit> parse_listed_commit(std::string_view line);

// ":MODE MODE ID ID STATUS", from diff-index --raw. A side that is absent or a submodule has no id.
struct IndexDifference {
  std::optional<ObjectId> before;
  std::optional<ObjectId> after;
  bool unmerged = false;
  bool is_submodule = false;  // In the index.
};
std::optional<IndexDifference> parse_index_difference(std::string_view record);

// "MODE ID STAGE\tPATH", from ls-files --unmerged. A submodule has no id.
struct IndexEntry {
  std::optional<ObjectId> blob;
  bool merge_base = false;
  std::string_view path;
};
std::optional<IndexEntry> parse_index_entry(std::string_view record);

// One ref that a push changes. A null id means that the ref is new, or is deleted.
struct RefUpdate {
  ObjectId before;
  ObjectId after;
  std::string ref;          // As the receiver calls it.
  bool is_sending = false;  // The line is one of pre-push, and not of pre-receive.
};
// "LOCAL-REF NEW REF OLD" for pre-push, or "OLD NEW REF" for pre-receive.
std::optional<RefUpdate> parse_ref_update(std::string_view line);

// What Git LFS commits in place of a file.
struct LfsPointer {
  std::string_view sha256;  // In hex.
  uint64_t size = 0;
};
inline constexpr size_t kLargestLfsPointer = 1023;
// Nothing if the blob holds anything else as well, since that could be a secret.
std::optional<LfsPointer> parse_lfs_pointer(std::string_view blob);

}  // namespace uscan::git
