#include "history.h"

#include <algorithm>
#include <unordered_map>

namespace uscan::git {
namespace {

// Adds the commits and their messages. The snapshots stay newest first, which is the order of trees in a pack.
std::vector<Snapshot> add_commits(CommitList commits, ChangeSet& set) {
  std::unordered_map<ObjectId, const ObjectId*, ObjectId::Hash> tree_of(commits.size());
  for (const ListedCommit& commit : commits) tree_of.emplace(commit.id, &commit.tree);
  auto age = static_cast<uint32_t>(std::ranges::count(commits, false, &ListedCommit::boundary));
  set.revisions.resize(age);
  const std::string* message_path = set.intern(kCommitMessagePath);
  std::vector<Snapshot> snapshots;
  for (ListedCommit& commit : commits) {
    if (commit.boundary) continue;
    set.revisions[--age] = commit.id;
    set.changes.push_back({.object = commit.id, .is_message = true, .age = age, .path = message_path});
    std::erase_if(commit.parents, [&](const ObjectId& parent) { return !tree_of.contains(parent); });
    for (ObjectId& parent : commit.parents) parent = *tree_of[parent];
    snapshots.push_back({age, commit.tree, std::move(commit.parents)});
  }
  return snapshots;
}

void add_loose_end(const LooseEnd& end, ChangeSet& set, std::vector<Snapshot>& snapshots) {
  const auto age = static_cast<uint32_t>(set.revisions.size());
  set.revisions.push_back(end.tag);
  if (end.type == ObjectType::tree) {
    snapshots.push_back({age, end.object});
    return;
  }
  const bool is_message = end.type == ObjectType::tag;
  const std::string* path = set.intern(is_message ? kTagMessagePath : end.ref);
  set.changes.push_back({.object = end.object, .is_message = is_message, .age = age, .path = path});
}

bool is_zeros(std::string_view revision) {
  const std::optional<ObjectId> id = ObjectId::from_hex(revision);
  return id && id->is_null();
}

}  // namespace

ChangeSet changes_of(ObjectStore& store, CommitList commits, std::span<const LooseEnd> loose_ends,
                     const DiffOptions& options, const FailureHandler& fail) {
  ChangeSet set;
  std::vector<Snapshot> snapshots = add_commits(std::move(commits), set);
  for (const LooseEnd& end : loose_ends) add_loose_end(end, set, snapshots);
  diff_snapshots(store, snapshots, options, fail, set);
  return set;
}

Result<ChangeSet> list_history(ObjectStore& store, size_t threads, const FailureHandler& fail) {
  Result<std::vector<Ref>> roots = list_roots_of_history(store.repository(), fail);
  if (!roots) return roots.error();
  const Tips tips = peel(store, std::move(*roots), threads, fail);
  return changes_of(store, list_ancestry(store, tips.commits, threads, fail), tips.loose_ends, {.threads = threads},
                    fail);
}

Result<ChangeSet> list_range(ObjectStore& store, const std::string& range, size_t threads, const FailureHandler& fail) {
  const size_t dots = range.find("..");
  const size_t second = dots == std::string::npos ? 0 : std::min(range.find_first_not_of('.', dots), range.size());
  const std::string_view tip = std::string_view(range).substr(second);
  if (is_zeros(tip)) return ChangeSet();
  if (is_zeros(std::string_view(range).substr(0, dots))) return list_new_ref(store, tip, threads, fail);
  Result<CommitList> commits = list_commits_in(store.repository(), range);
  if (!commits) return commits.error();
  return changes_of(store, std::move(*commits), {}, {.threads = threads, .keep_before = true}, fail);
}

ChangeSet list_head(ObjectStore& store, const std::set<std::string, std::less<>>& paths) {
  ChangeSet set;
  set.revisions.emplace_back();
  const std::optional<ObjectId>& head = store.repository().head();
  if (!head || paths.empty()) return set;
  std::vector<Snapshot> snapshots;
  store.read({&*head, 1}, [&](size_t /*index*/, const ObjectResult& object) {
    if (!object) return;
    const Result<std::string, Failure> bytes = object->read_whole();
    if (!bytes) return;
    if (const std::optional<ObjectId> tree = parse_revision(*bytes).target) snapshots.push_back({0, *tree});
  });
  diff_snapshots(store, snapshots, {.only_paths = &paths}, ignore_failure, set);
  return set;
}

}  // namespace uscan::git
