#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "uscan/base/failure.h"
#include "uscan/git/object_store.h"

namespace uscan::git {

inline constexpr std::string_view kCommitMessagePath = "COMMIT_MESSAGE";
inline constexpr std::string_view kTagMessagePath = "TAG_MESSAGE";

// A blob at a path where no parent has it, or the message of a commit or tag.
struct Change {
  ObjectId object;
  bool is_message = false;
  uint32_t age = 0;                   // An index into ChangeSet::revisions.
  const std::string* path = nullptr;  // In ChangeSet::paths, so equal paths are equal pointers.
  std::vector<ObjectId> before;       // What the parents have at the path. Not kept for a whole history.
};

struct ChangeSet {
  ChangeSet() = default;
  ChangeSet(ChangeSet&&) = default;  // A copy would point into the original.

  const std::string* intern(std::string_view path) { return &*paths.emplace(path).first; }

  // The failure, naming the revision that it was met in.
  Failure located(Failure failure, uint32_t age) const {
    if (!revisions[age].is_null()) failure.message += " (at " + revisions[age].hex() + ")";
    return failure;
  }

  std::vector<ObjectId> revisions;  // Commits, parents first, then tags. Null where a change has neither.
  std::vector<Change> changes;
  std::unordered_set<std::string> paths;
  std::set<std::string> submodules;  // The paths where one was added or moved to another commit.
};

// Hears of what cannot be listed, from any thread. The rest is listed all the same.
using FailureHandler = std::function<void(std::string_view path, const Failure& failure)>;

// All that any ref, stash or worktree reaches.
Result<ChangeSet> list_history(ObjectStore& store, size_t threads, const FailureHandler& fail);

// `range` is one argument of git rev-list, such as "A..B". As in hooks, zeros stand for a ref that does not exist.
Result<ChangeSet> list_range(ObjectStore& store, const std::string& range, size_t threads, const FailureHandler& fail);

// What a push adds to its receiver. `input` is what git gave a pre-push or pre-receive hook.
Result<ChangeSet> list_push(ObjectStore& store, std::string_view input, size_t threads, const FailureHandler& fail);

// Where the index differs from HEAD, and during a merge from the other parents too.
Result<ChangeSet> list_staged(const Repository& repository);

// The blobs that HEAD has at some paths. What cannot be read is left out.
ChangeSet list_head(ObjectStore& store, const std::set<std::string, std::less<>>& paths);

}  // namespace uscan::git
