#include "uscan/sources/git_source.h"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "ledger.h"
#include "uscan/git/changes.h"
#include "version_scan.h"

namespace uscan::sources {
namespace {

// Every finding carries a copy of its commit's author and message.
constexpr size_t kLongestCommitField = 4096;

model::Commit describe(const git::ObjectId& id, const git::Revision& revision) {
  const auto clipped = [](std::string_view text) { return std::string(text.substr(0, kLongestCommitField)); };
  return {id.hex(), clipped(revision.author), clipped(revision.email), git::rfc3339(revision.time),
          clipped(revision.message)};
}

Result<git::ChangeSet> list_changes(scan::Context& context, git::ObjectStore& store, std::string_view label) {
  const git::FailureHandler fail = [&](std::string_view path, const Failure& failure) {
    if (!context.stop.raised()) context.sink.error({path, label}, failure);
  };
  if (context.options.git == scan::GitMode::staged) return git::list_staged(store.repository());
  if (context.options.git == scan::GitMode::history) return git::list_history(store, context.tuning.git_threads, fail);
  return git::list_range(store, context.options.git_range, context.tuning.git_threads, fail);
}

// An excluded path counts as one skipped file, however many versions it has.
void drop_unwanted_paths(scan::Context& context, git::ChangeSet& set, std::string_view label) {
  std::unordered_set<const std::string*> unwanted;
  for (const std::string& path : set.paths) {
    if (context.options.filter.selects(path, path)) continue;
    unwanted.insert(&path);
    context.main_tally.pass_over(context.sink, {path, label}, SkipReason::excluded);
  }
  std::erase_if(set.changes, [&](const git::Change& change) { return unwanted.contains(change.path); });
}

// Objects come in the order of the pack, so which commit is a secret's oldest is known only after the last of them.
// The few blobs that brought a secret are then scanned again, and their findings stream out like a file's.
class ChangeScan {
 public:
  ChangeScan(Scheduler& scheduler, git::ObjectStore& store, git::ChangeSet set, std::string_view label)
      : scheduler_(scheduler), context_(scheduler.context()), store_(store), set_(std::move(set)), label_(label) {}

  void run() {
    drop_unwanted_paths(context_, set_, label_);
    scan(set_.changes, {.findings = [&](Version version, auto findings) { ledger_.note(version, findings); }});
    discount_inherited();
    report_culprits();
  }

 private:
  void scan(std::vector<git::Change>& changes, const VersionPass& pass) {
    if (!context_.stop.raised()) scan_versions(scheduler_, {store_, set_, label_}, group_into_versions(changes), pass);
  }

  // A predecessor that cannot be read excuses nothing.
  void discount_inherited() {
    std::vector<git::Change> predecessors = ledger_.predecessors();
    const auto note = [&](Version version, auto findings) { ledger_.note_inherited(version.front(), findings); };
    scan(predecessors, {.findings = note, .repeated = true});
    ledger_.settle();
  }

  void report_culprits() {
    std::vector<git::Change> culprits;
    for (const git::Change* change : ledger_.culprits()) culprits.push_back(*change);
    read_commits(culprits);
    const auto report = [&](Version version, auto findings) { report_claimed(version.front().object, findings); };
    scan(culprits, {.needs = context_.sink.needs(), .findings = report, .repeated = true});
    if (context_.stop.raised()) return;
    for (const git::Change* change : ledger_.unclaimed()) {
      const Failure failure{ErrorReason::read, "it holds a secret, but could not be read again to report it"};
      context_.sink.error({*change->path, label_}, set_.located(failure, change->age));
    }
  }

  // A commit that cannot be read still has its id.
  void read_commits(std::span<const git::Change> changes) {
    std::vector<git::ObjectId> ids;
    for (const git::Change& change : changes) {
      const git::ObjectId& id = set_.revisions[change.age];
      if (!id.is_null() && commits_.try_emplace(id, describe(id, {})).second) ids.push_back(id);
    }
    store_.read(ids, [&](size_t index, const git::ObjectResult& object) {
      if (!object) return;
      const auto bytes = object->read_whole();
      if (bytes) commits_[ids[index]] = describe(ids[index], git::parse_revision(*bytes));
    });
  }

  // Whoever is about to commit needs every place where the secret stands.
  void report_claimed(const git::ObjectId& object, std::span<model::Finding> findings) {
    std::vector<model::Finding> claimed;
    for (model::Finding& finding : findings) {
      const git::Change* change = ledger_.claim(object, finding, context_.options.git != scan::GitMode::staged);
      if (change == nullptr) continue;
      const auto commit = commits_.find(set_.revisions[change->age]);
      if (commit != commits_.end()) finding.commit = commit->second;
      claimed.push_back(std::move(finding));
    }
    if (!claimed.empty()) context_.sink.findings(claimed);
  }

  Scheduler& scheduler_;
  scan::Context& context_;
  git::ObjectStore& store_;
  git::ChangeSet set_;
  std::string_view label_;
  Ledger ledger_;
  std::map<git::ObjectId, model::Commit> commits_;
};

class GitSource final : public Source {
 public:
  GitSource(git::Repository repository, std::string label)
      : repository_(std::move(repository)), label_(std::move(label)) {}

  Result<> yield(Scheduler& scheduler) override {
    scan::Context& context = scheduler.context();
    git::ObjectStore store(repository_);
    auto set = list_changes(context, store, label_);
    // Stopping kills git, which is no fault of the repository.
    if (context.stop.raised()) return {};
    if (!set) return Error{label_ + ": " + set.error().message};
    if (repository_.is_shallow() && context.options.git != scan::GitMode::staged) {
      context.sink.warning(label_ + " is a shallow clone, so older commits are not scanned; " +
                           "'git fetch --unshallow' gets them");
    }
    ChangeScan(scheduler, store, std::move(*set), label_).run();
    return {};
  }

 private:
  git::Repository repository_;
  std::string label_;
};

}  // namespace

std::unique_ptr<Source> make_git_source(git::Repository repository, std::string label) {
  return std::make_unique<GitSource>(std::move(repository), std::move(label));
}

}  // namespace uscan::sources
