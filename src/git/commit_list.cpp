#include "commit_list.h"

#include <algorithm>
#include <queue>
#include <unordered_map>
#include <unordered_set>

#include "uscan/base/text_file.h"

namespace uscan::git {
namespace {

constexpr size_t kLargestShallowFile = size_t{1} << 30;
constexpr size_t kGenerationWorthThreads = 128;

using IdSet = std::unordered_set<ObjectId, ObjectId::Hash>;

Result<CommitList> rev_list(const Repository& repository, const std::vector<std::string>& selection,
                            std::string input = {}) {
  std::vector<std::string> arguments = {"rev-list", std::string(kListedCommitFormat)};
  arguments.insert(arguments.end(), selection.begin(), selection.end());
  arguments.emplace_back("--");
  CommitList commits;
  bool understood = true;
  const auto visit = [&](std::string_view line) {
    if (line.starts_with("commit ")) return;
    auto commit = parse_listed_commit(line);
    understood = understood && commit;
    if (commit) commits.push_back(std::move(*commit));
  };
  if (const auto ran = repository.for_each_record(arguments, '\n', visit, std::move(input)); !ran) return ran.error();
  if (!understood) return Error{"unexpected output from git rev-list"};
  return commits;
}

std::string lines_of(std::span<const ObjectId> ids, std::string_view prefix = "") {
  std::string lines;
  for (const ObjectId& id : ids) lines.append(prefix).append(id.hex()).push_back('\n');
  return lines;
}

// The order of git's --date-order: the newest of those whose children have all come, and of equals the first found.
CommitList children_first(CommitList commits) {
  std::unordered_map<ObjectId, size_t, ObjectId::Hash> index_of(commits.size());
  for (size_t i = 0; i < commits.size(); ++i) index_of[commits[i].id] = i;
  std::vector<size_t> children_left(commits.size());
  const auto for_each_parent = [&](const ListedCommit& commit, const auto& visit) {
    for (const ObjectId& id : commit.parents) {
      if (const auto parent = index_of.find(id); parent != index_of.end()) visit(parent->second);
    }
  };
  for (const ListedCommit& commit : commits) for_each_parent(commit, [&](size_t parent) { ++children_left[parent]; });

  std::priority_queue<std::tuple<int64_t, int64_t, size_t>> ready;
  int64_t turn = 0;
  const auto make_ready = [&](size_t index) { ready.emplace(commits[index].committer_time, --turn, index); };
  for (size_t i = 0; i < commits.size(); ++i) {
    if (children_left[i] == 0) make_ready(i);
  }
  CommitList sorted;
  sorted.reserve(commits.size());
  while (!ready.empty()) {
    sorted.push_back(std::move(commits[std::get<2>(ready.top())]));
    ready.pop();
    for_each_parent(sorted.back(), [&](size_t parent) {
      if (--children_left[parent] == 0) make_ready(parent);
    });
  }
  // Objects stored under false names can be their own ancestors.
  for (size_t i = 0; i < commits.size(); ++i) {
    if (children_left[i] > 0) sorted.push_back(std::move(commits[i]));
  }
  return sorted;
}

Result<ListedCommit, Failure> commit_from(const ObjectId& id, const ObjectResult& object) {
  if (!object) return object.error();
  const auto bytes = object->read_whole();
  if (!bytes) return bytes.error();
  Revision revision = parse_revision(*bytes);
  if (object->type != ObjectType::commit || !revision.target) {
    return Failure{ErrorReason::corrupt, "object " + id.hex() + " is not a commit"};
  }
  return ListedCommit{false, id, *revision.target, std::move(revision.parents), revision.committer_time};
}

// The commits whose parents a shallow clone lacks.
IdSet shallow_commits(const Repository& repository) {
  IdSet commits;
  if (!repository.is_shallow()) return commits;
  const auto add = [&](std::string_view line, size_t /*number*/) {
    if (const auto id = ObjectId::from_hex(line)) commits.insert(*id);
    return Result<>();
  };
  // If it cannot be read, those parents are reported as missing.
  std::ignore =
      for_each_line(repository.hook_variable("GIT_SHALLOW_FILE").value_or(repository.common_directory() + "/shallow"),
                    kLargestShallowFile, add);
  return commits;
}

// Reads the commits itself, a generation at a time. Unlike git, it goes round those that cannot be read.
class CommitWalk {
 public:
  CommitWalk(ObjectStore& store, std::span<const ObjectId> tips, size_t threads)
      : store_(store), threads_(threads), reader_(store), shallow_(shallow_commits(store.repository())) {
    for (const ObjectId& tip : tips) meet(tip);
  }

  bool is_done() const { return next_.empty() || store_.repository().stop().raised(); }

  bool needs_git() const {
    return !std::ranges::all_of(next_, [&](const ObjectId& id) { return store_.is_at_hand(id); });
  }

  void read_generation() {
    const std::vector<ObjectId> ids = std::exchange(next_, {});
    std::vector<std::optional<Result<ListedCommit, Failure>>> read(ids.size());
    const auto visit = [&](size_t index, const ObjectResult& object) { read[index] = commit_from(ids[index], object); };
    if (ids.size() >= kGenerationWorthThreads) {
      store_.read_in_parallel(ids, threads_, visit);
    } else {
      reader_.read(ids, visit);
    }
    for (auto& commit : read) {
      if (commit) add(std::move(*commit));
    }
  }

  CommitList finish(const FailureHandler& fail) {
    for (const Failure& failure : failures_) fail(kCommitMessagePath, failure);
    return children_first(std::move(commits_));
  }

 private:
  void add(Result<ListedCommit, Failure> commit) {
    if (!commit) return failures_.push_back(commit.error());
    if (shallow_.contains(commit->id)) commit->parents.clear();
    for (const ObjectId& parent : commit->parents) meet(parent);
    commits_.push_back(std::move(*commit));
  }

  void meet(const ObjectId& id) {
    if (met_.insert(id).second) next_.push_back(id);
  }

  ObjectStore& store_;
  const size_t threads_;
  ObjectReader reader_;
  const IdSet shallow_;
  IdSet met_;
  std::vector<ObjectId> next_;
  CommitList commits_;
  std::vector<Failure> failures_;
};

// Git lists nothing, and does not complain, where an end of a range is a tree or a blob.
Result<> check_ends_are_commits(const Repository& repository, const std::string& range) {
  std::vector<std::string> selection = {"--no-walk"};
  const auto add = [&](std::string_view end) {
    if (end.starts_with('^')) end.remove_prefix(1);
    if (const auto id = ObjectId::from_hex(end)) selection.push_back(id->hex() + "^{commit}");
  };
  const auto parsed = repository.for_each_record({"rev-parse", "--revs-only", "--end-of-options", range}, '\n', add);
  if (!parsed) return parsed.error();
  if (selection.size() == 1 || !rev_list(repository, selection)) return Error{"it does not name commits"};
  return {};
}

}  // namespace

CommitList list_ancestry(ObjectStore& store, std::span<const ObjectId> tips, size_t threads,
                         const FailureHandler& fail) {
  CommitWalk walk(store, tips, threads);
  while (!walk.is_done() && !walk.needs_git()) walk.read_generation();
  // From here on each generation could cost a process, so git gets a try at the whole.
  if (!walk.is_done()) {
    Result<CommitList> commits = rev_list(store.repository(), {"--date-order", "--stdin"}, lines_of(tips));
    if (commits) return std::move(*commits);
  }
  while (!walk.is_done()) walk.read_generation();
  return walk.finish(fail);
}

Result<CommitList> list_commits_beyond(const Repository& repository, std::span<const ObjectId> tips,
                                       std::span<const ObjectId> known) {
  if (tips.empty()) return CommitList();
  return rev_list(repository, {"--date-order", "--boundary", "--ignore-missing", "--stdin"},
                  lines_of(tips) + lines_of(known, "^"));
}

CommitList unite(CommitList one, const CommitList& other) {
  std::unordered_map<ObjectId, size_t, ObjectId::Hash> index_of;
  for (size_t i = 0; i < one.size(); ++i) index_of[one[i].id] = i;
  for (const ListedCommit& commit : other) {
    const auto known = index_of.find(commit.id);
    if (known == index_of.end()) {
      one.push_back(commit);
    } else if (!commit.boundary) {
      one[known->second] = commit;
    }
  }
  return children_first(std::move(one));
}

Result<CommitList> list_commits_in(const Repository& repository, const std::string& range) {
  auto commits = rev_list(repository, {"--date-order", "--boundary", "--end-of-options", range});
  if (commits && commits->empty()) {
    if (const Result<> checked = check_ends_are_commits(repository, range); !checked) commits = checked.error();
  }
  if (commits) return commits;
  const std::string hint = repository.is_shallow() ? " (this is a shallow clone; fetch more of its history)" : "";
  return Error{"cannot list the range '" + range + "': " + commits.error().message + hint};
}

}  // namespace uscan::git
