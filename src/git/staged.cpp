#include <unistd.h>

#include <algorithm>
#include <map>

#include "uscan/base/fields.h"
#include "uscan/base/text_file.h"
#include "uscan/git/changes.h"

namespace uscan::git {
namespace {

// Git knows the empty tree without storing it. Its name is the hash of "tree 0" and a NUL.
constexpr std::string_view kEmptyTreeSha1 = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
constexpr std::string_view kEmptyTreeSha256 = "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321";

// Git walks all of HEAD before it prints anything, and a few trees can name billions of paths.
constexpr Allowance kComparingWithHead{.cpu_seconds = 60, .memory_bytes = rlim_t{4} << 30};

constexpr size_t kLongestMergeHead = size_t{1} << 20;

// By path.
using Differences = std::map<std::string, IndexDifference, std::less<>>;

// Until pre-merge-commit has passed there is no MERGE_HEAD, and only the variables GITHEAD_<id> name what is merged.
std::vector<std::string> other_parents(const Repository& repository) {
  std::vector<std::string> parents;
  const auto add = [&](std::string_view hex) {
    if (ObjectId::from_hex(hex)) parents.emplace_back(hex);
  };
  if (const auto heads = read_text_file(repository.git_directory() + "/MERGE_HEAD", kLongestMergeHead)) {
    std::ranges::for_each(split(*heads, '\n'), add);
    return parents;
  }
  for (char** variable = environ; repository.is_that_of_hooks() && *variable != nullptr; ++variable) {
    std::string_view rest = *variable;
    if (take_field(rest, '_') == "GITHEAD") add(take_field(rest, '='));
  }
  return parents;
}

Result<Differences> compare_index_with(const Repository& repository, const std::string& revision) {
  Differences differences;
  std::optional<IndexDifference> difference;  // Records alternate between a difference and its path.
  bool understood = true;
  const auto visit = [&](std::string_view record) {
    if (difference) {
      differences.emplace(record, *std::exchange(difference, std::nullopt));
    } else {
      difference = parse_index_difference(record);
      understood = understood && difference;
    }
  };
  const std::vector<std::string> command = {
      "diff-index", "--cached", "--raw", "-z", "--no-abbrev", "--no-renames", "--ignore-submodules=dirty",
      revision,     "--"};
  if (const auto ran = repository.within(kComparingWithHead).for_each_record(command, '\0', visit); !ran) {
    return ran.error();
  }
  if (!understood || difference) return Error{"unexpected output from git diff-index"};
  return differences;
}

// Gathers what differs from every parent.
class StagedChanges {
 public:
  explicit StagedChanges(std::vector<Differences> by_parent) : by_parent_(std::move(by_parent)) {
    set_.revisions.emplace_back();
  }

  Result<ChangeSet> list(const Repository& repository) {
    bool has_conflicts = false;
    for (const auto& [path, difference] : by_parent_.front()) {
      has_conflicts = has_conflicts || difference.unmerged;
      if (difference.after) add(path, *difference.after);
      if (difference.is_submodule && differs_from_all(path)) set_.submodules.insert(path);
    }
    if (has_conflicts) {
      if (const Result<> added = add_conflict_sides(repository); !added) return added.error();
    }
    return std::move(set_);
  }

 private:
  bool differs_from_all(std::string_view path) const {
    return std::ranges::all_of(by_parent_, [&](const Differences& parent) { return parent.contains(path); });
  }

  void add(std::string_view path, const ObjectId& blob) {
    if (!differs_from_all(path)) return;
    std::vector<ObjectId> before;
    for (const Differences& parent : by_parent_) {
      if (const std::optional<ObjectId>& had = parent.find(path)->second.before) before.push_back(*had);
    }
    if (std::ranges::count(before, blob) > 0) return;
    set_.changes.push_back({.object = blob, .path = set_.intern(path), .before = std::move(before)});
  }

  // The index holds both sides of a conflict, and either may end up committed.
  Result<> add_conflict_sides(const Repository& repository) {
    bool understood = true;
    const auto visit = [&](std::string_view record) {
      const auto entry = parse_index_entry(record);
      understood = understood && entry;
      if (entry && entry->blob && !entry->merge_base) add(entry->path, *entry->blob);
    };
    const auto ran =
        repository.for_each_record({"ls-files", "--unmerged", "-z", "--full-name", "--", ":/"}, '\0', visit);
    if (!ran) return ran.error();
    if (!understood) return Error{"unexpected output from git ls-files"};
    return {};
  }

  const std::vector<Differences> by_parent_;
  ChangeSet set_;
};

}  // namespace

Result<ChangeSet> list_staged(const Repository& repository) {
  if (repository.is_bare()) return Error{"a bare repository has no staged changes; use --git-history or --git-range"};
  const std::string empty_tree(repository.id_size() == ObjectId::kSha256Size ? kEmptyTreeSha256 : kEmptyTreeSha1);
  Result<Differences> from_head =
      compare_index_with(repository, repository.head() ? repository.head()->hex() : empty_tree);
  if (!from_head) return Error{"cannot read the index: " + from_head.error().message};
  std::vector<Differences> by_parent;
  by_parent.push_back(std::move(*from_head));
  // A parent that cannot be read excuses nothing.
  for (const std::string& parent : other_parents(repository)) {
    if (Result<Differences> differences = compare_index_with(repository, parent)) {
      by_parent.push_back(std::move(*differences));
    }
  }
  Result<ChangeSet> set = StagedChanges(std::move(by_parent)).list(repository);
  if (!set) return Error{"cannot read the index: " + set.error().message};
  return set;
}

}  // namespace uscan::git
