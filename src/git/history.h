#pragma once

#include "commit_list.h"
#include "refs.h"
#include "tree_diff.h"

namespace uscan::git {

inline void ignore_failure(std::string_view /*path*/, const Failure& /*failure*/) {}

// The messages of the commits and tags, and the blobs that they bring.
ChangeSet changes_of(ObjectStore& store, CommitList commits, std::span<const LooseEnd> loose_ends,
                     const DiffOptions& options, const FailureHandler& fail);

// What a new ref at `revision` adds: to all refs in pre-receive, and else to the remote-tracking refs.
Result<ChangeSet> list_new_ref(ObjectStore& store, std::string_view revision, size_t threads,
                               const FailureHandler& fail);

}  // namespace uscan::git
