#include "tree_diff.h"

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "uscan/git/batches.h"

namespace uscan::git {
namespace {

constexpr size_t kFewestSnapshotsPerBatch = 512;
constexpr size_t kBatchesPerThread = 2;  // Commits cost much the same, and neighbours share their trees.
constexpr size_t kDirectoriesPerRound = 16384;
constexpr size_t kCostOfEntry = 128;

// One directory of one revision, to be compared with the same directory in the parents.
struct Directory {
  uint32_t age;
  std::string prefix;  // "" or "a/b/"
  ObjectId tree;
  std::vector<ObjectId> parent_trees;
};

struct LoadedTree {
  Result<std::string, Failure> bytes = std::string();
  size_t uses_left = 0;
};

// Follows a parent's tree along the entries of the child's. Entries out of order go unmatched, and so count as new.
class ParentCursor {
 public:
  ParentCursor(std::string_view tree, size_t id_size) : rest_(tree), id_size_(id_size) {}

  // Whether the next entry has these very bytes, as most do. If so, it is passed without being parsed.
  bool skip_if_next(std::string_view stored_entry) {
    if (!rest_.starts_with(stored_entry)) return false;
    rest_.remove_prefix(stored_entry.size());
    return true;
  }

  // The id of the entry with this name and kind, or "".
  std::string_view find(const TreeEntry& wanted) {
    for (std::string_view after = rest_; const auto entry = take_tree_entry(after, id_size_);) {
      const int order = compare_entries(*entry, wanted);
      if (order > 0) break;
      rest_ = after;
      if (order < 0) continue;
      const bool is_alike = entry->kind == wanted.kind && entry->name.size() == wanted.name.size();
      return is_alike ? entry->raw_id : std::string_view();
    }
    return {};
  }

 private:
  std::string_view rest_;
  size_t id_size_;
};

Result<std::string, Failure> bytes_of_tree(const ObjectId& id, const ObjectResult& object) {
  if (!object) return object.error();
  if (object->type != ObjectType::tree) return Failure{ErrorReason::corrupt, "object " + id.hex() + " is not a tree"};
  return object->read_whole();
}

// Descends through many revisions at once, in rounds. A round asks for all the trees that its directories need, each
// once, which takes one process if it takes git, and drops a tree after its last use.
class Differ {
 public:
  Differ(ObjectStore& store, const DiffOptions& options, const FailureHandler& fail, ChangeSet& set,
         std::mutex& set_mutex)
      : store_(store), reader_(store), options_(options), fail_(fail), set_(set), set_mutex_(set_mutex) {}

  void diff(std::span<const Snapshot> snapshots) {
    spent_.clear();
    for (const Snapshot& snapshot : snapshots) {
      if (std::ranges::count(snapshot.parent_trees, snapshot.tree) > 0) continue;
      pending_.push_back({snapshot.age, "", snapshot.tree, snapshot.parent_trees});
    }
    while (!pending_.empty() && !store_.repository().stop().raised()) {
      const auto first = pending_.end() - static_cast<ptrdiff_t>(std::min(pending_.size(), kDirectoriesPerRound));
      const std::vector<Directory> round(std::make_move_iterator(first), std::make_move_iterator(pending_.end()));
      pending_.erase(first, pending_.end());
      run_round(round);
    }
  }

 private:
  void run_round(std::span<const Directory> round) {
    trees_.clear();
    std::vector<ObjectId> requests;
    std::vector<size_t> needed;  // How many of the requests each directory waits for.
    const auto request = [&](const ObjectId& id) {
      if (trees_[id].uses_left++ == 0) requests.push_back(id);
    };
    for (const Directory& directory : round) {
      request(directory.tree);
      std::ranges::for_each(directory.parent_trees, request);
      needed.push_back(requests.size());
    }
    size_t next = 0;
    reader_.read(requests, [&](size_t index, const ObjectResult& object) {
      trees_[requests[index]].bytes = bytes_of_tree(requests[index], object);
      for (; next < round.size() && needed[next] <= index + 1; ++next) {
        if (spent_[round[next].age] <= options_.budget) compare(round[next]);
        release(round[next].tree);
        for (const ObjectId& id : round[next].parent_trees) release(id);
      }
    });
  }

  void release(const ObjectId& id) {
    if (--trees_[id].uses_left == 0) trees_.erase(id);
  }

  void compare(const Directory& directory) {
    const auto& bytes = trees_[directory.tree].bytes;
    if (!bytes) return fail(directory, bytes.error());
    const size_t id_size = directory.tree.size();
    // A parent that cannot be read has nothing, so all of the child is scanned.
    std::vector<ParentCursor> parents;
    for (const ObjectId& id : directory.parent_trees) {
      if (const auto& parent = trees_[id].bytes) parents.emplace_back(*parent, id_size);
    }
    std::string_view rest = *bytes;
    std::vector<std::string_view> before;
    for (const char* start = rest.data(); const auto entry = take_tree_entry(rest, id_size); start = rest.data()) {
      if (!parents.empty() && parents.front().skip_if_next({start, rest.data()})) continue;
      before.clear();
      for (ParentCursor& parent : parents) {
        if (const std::string_view id = parent.find(*entry); !id.empty()) before.push_back(id);
      }
      if (std::ranges::count(before, entry->raw_id) > 0 || !is_wanted(directory, *entry)) continue;
      if (!spend(directory, *entry)) return;
      add(directory, *entry, before);
    }
    if (!rest.empty()) fail(directory, {ErrorReason::corrupt, "tree " + directory.tree.hex() + " is malformed"});
  }

  bool is_wanted(const Directory& directory, const TreeEntry& entry) const {
    if (options_.only_paths == nullptr) return true;
    const std::string path = directory.prefix + std::string(entry.name);
    if (entry.kind != EntryKind::directory) return options_.only_paths->contains(path);
    const auto below = options_.only_paths->lower_bound(path + "/");
    return below != options_.only_paths->end() && below->starts_with(path + "/");
  }

  bool spend(const Directory& directory, const TreeEntry& entry) {
    size_t& spent = spent_[directory.age];
    spent += kCostOfEntry + directory.prefix.size() + entry.name.size();
    if (spent <= options_.budget) return true;
    fail(directory, {ErrorReason::limit, "too many paths in one commit"});
    return false;
  }

  void add(const Directory& directory, const TreeEntry& entry, std::span<const std::string_view> raw_before) {
    std::string path = directory.prefix + std::string(entry.name);
    const ObjectId id = ObjectId::from_bytes(entry.raw_id);
    std::vector<ObjectId> before;
    if (entry.kind == EntryKind::directory || options_.keep_before) {
      for (const std::string_view raw : raw_before) before.push_back(ObjectId::from_bytes(raw));
    }
    if (entry.kind == EntryKind::directory) {
      pending_.push_back({directory.age, std::move(path) + "/", id, std::move(before)});
      return;
    }
    const std::lock_guard lock(set_mutex_);
    if (entry.kind == EntryKind::submodule) {
      set_.submodules.insert(std::move(path));
      return;
    }
    set_.changes.push_back(
        {.object = id, .age = directory.age, .path = set_.intern(path), .before = std::move(before)});
  }

  void fail(const Directory& directory, const Failure& failure) {
    const std::string_view prefix = directory.prefix;
    fail_(prefix.empty() ? "." : prefix.substr(0, prefix.size() - 1), set_.located(failure, directory.age));
  }

  ObjectStore& store_;
  ObjectReader reader_;
  const DiffOptions& options_;
  const FailureHandler& fail_;
  ChangeSet& set_;
  std::mutex& set_mutex_;
  std::vector<Directory> pending_;
  std::unordered_map<ObjectId, LoadedTree, ObjectId::Hash> trees_;
  std::unordered_map<uint32_t, size_t> spent_;  // By age.
};

}  // namespace

void diff_snapshots(ObjectStore& store, std::span<const Snapshot> snapshots, const DiffOptions& options,
                    const FailureHandler& fail, ChangeSet& set) {
  std::mutex set_mutex;
  Batches batches(snapshots, options.threads, kFewestSnapshotsPerBatch, kBatchesPerThread);
  batches.run([&] {
    Differ differ(store, options, fail, set, set_mutex);
    for (auto batch = batches.next(); !batch.empty(); batch = batches.next()) differ.diff(batch);
  });
}

}  // namespace uscan::git
