#pragma once

#include <string>
#include <vector>

#include "uscan/git/changes.h"

namespace uscan::git {

struct Ref {
  std::string name;
  ObjectId object;
  ObjectId tag;  // The innermost tag on the way to `object`; null if there is none.
};

// A tag's message, or a blob or tree that a ref names without a commit in between.
struct LooseEnd {
  std::string ref;
  ObjectId tag;  // The tag itself or the innermost one on the way; null if there is none.
  ObjectType type;
  ObjectId object;
};

// Where some refs lead.
struct Tips {
  std::vector<ObjectId> commits;
  std::vector<LooseEnd> loose_ends;
};

// Those below refs/. Reports each that is broken.
Result<std::vector<Ref>> list_refs(const Repository& repository, const FailureHandler& fail);

// Besides those: the HEAD and the private refs of each worktree, the stashes, and in pre-receive what is pushed.
Result<std::vector<Ref>> list_roots_of_history(const Repository& repository, const FailureHandler& fail);

// Follows tags to their ends. Reports each ref that leads to an object that cannot be read.
Tips peel(ObjectStore& store, std::vector<Ref> refs, size_t threads, const FailureHandler& fail);

}  // namespace uscan::git
