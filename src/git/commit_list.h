#pragma once

#include <span>
#include <string>
#include <vector>

#include "uscan/git/changes.h"

namespace uscan::git {

// Newest first, and no parent before its children.
using CommitList = std::vector<ListedCommit>;

// What `tips` reach. A commit that cannot be read is reported, and costs only what lies behind it.
CommitList list_ancestry(ObjectStore& store, std::span<const ObjectId> tips, size_t threads,
                         const FailureHandler& fail);

// These two add the parents just outside the selection, marked as its boundary.
Result<CommitList> list_commits_in(const Repository& repository, const std::string& range);
// What `tips` reach and `known` do not. An object of `known` that the repository lacks excludes nothing.
Result<CommitList> list_commits_beyond(const Repository& repository, std::span<const ObjectId> tips,
                                       std::span<const ObjectId> known);

// A commit is on the boundary only if neither list has it inside.
CommitList unite(CommitList one, const CommitList& other);

}  // namespace uscan::git
