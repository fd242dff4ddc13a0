#pragma once

#include <span>
#include <vector>

#include "uscan/git/changes.h"

namespace uscan::git {

// The root tree of one revision, and those of its parents.
struct Snapshot {
  uint32_t age = 0;
  ObjectId tree;
  std::vector<ObjectId> parent_trees;
};

struct DiffOptions {
  size_t threads = 1;
  bool keep_before = false;
  const std::set<std::string, std::less<>>* only_paths = nullptr;
  // A few small trees can name billions of paths. This bounds what one revision adds, in bytes of memory.
  size_t budget = size_t{256} << 20;
};

// Adds to `set` each blob that a snapshot has at a path where none of its parents does.
//
// Trees are compared here because git diff-tree dies at the first one that is missing, and holds every path of a
// commit in memory.
void diff_snapshots(ObjectStore& store, std::span<const Snapshot> snapshots, const DiffOptions& options,
                    const FailureHandler& fail, ChangeSet& set);

}  // namespace uscan::git
