#include "change_scan.h"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "ledger.h"
#include "uscan/git/encoding.h"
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

// An excluded path counts as one skipped file, however many versions it has.
void drop_unwanted_paths(scan::Context& context, git::ChangeSet& set, std::string_view label) {
  std::unordered_set<const std::string*> unwanted;
  for (const std::string& path : set.paths) {
    if (context.options.filter.selects(path, path)) continue;
    unwanted.insert(&path);
    context.main_tally.pass_over(context.sink, {path, label}, SkipReason::excluded);
  }
  context.main_tally.add(model::FileCounter::announced, unwanted.size());
  std::erase_if(set.changes, [&](const git::Change& change) { return unwanted.contains(change.path); });
}

void pass_over_submodules(scan::Context& context, const git::ChangeSet& set, std::string_view label) {
  context.main_tally.add(model::FileCounter::announced, set.submodules.size());
  const fs::PathFilter& filter = context.options.filter;
  for (const std::string& path : set.submodules) {
    const bool is_wanted = !filter.prunes(path) && filter.selects(path, path);
    context.main_tally.pass_over(context.sink, {path, label}, is_wanted ? SkipReason::submodule : SkipReason::excluded);
  }
}

// Objects come in the order of the pack, so which commit is a secret's oldest is known only after the last of them.
// The few blobs that brought a secret are then scanned again, and their findings stream out like a file's.
class ChangeScan {
 public:
  ChangeScan(Scheduler& scheduler, git::ObjectStore& store, git::ChangeSet set, scan::GitMode mode,
             std::string_view label)
      : scheduler_(scheduler),
        context_(scheduler.context()),
        store_(store),
        lfs_(store.repository()),
        set_(std::move(set)),
        is_staged_(mode == scan::GitMode::staged),
        tells_of_head_(!is_staged_ && mode != scan::GitMode::push && !store.repository().is_receiving()),
        label_(label) {}

  void run() {
    scan(set_.changes, {.findings = [&](Version version, auto findings) { ledger_.note(version, findings); }});
    discount_inherited();
    if (tells_of_head_) look_in_head();
    report_culprits();
  }

 private:
  void scan(std::vector<git::Change>& changes, const VersionPass& pass) {
    if (!context_.stop.raised())
      scan_versions(scheduler_, {store_, lfs_, set_, label_}, group_into_versions(changes), pass);
  }

  // A predecessor that cannot be read excuses nothing.
  void discount_inherited() {
    std::vector<git::Change> predecessors = ledger_.predecessors();
    const auto note = [&](Version version, auto findings) { ledger_.note_inherited(version.front(), findings); };
    scan(predecessors, {.findings = note, .repeated = true});
    ledger_.settle();
  }

  void look_in_head() {
    std::set<std::string, std::less<>> paths;
    for (const git::Change* change : ledger_.culprits()) {
      if (!change->is_message) paths.insert(*change->path);
    }
    git::ChangeSet head = git::list_head(store_, paths);
    const auto note = [&](Version /*version*/, auto findings) { ledger_.note_in_head(findings); };
    scan(head.changes, {.findings = note, .repeated = true});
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
      Result<std::string, Failure> bytes = object->read_whole();
      if (bytes)
        commits_[ids[index]] = describe(ids[index], git::parse_revision(git::commit_in_utf8(std::move(*bytes))));
    });
  }

  // Whoever is about to commit needs every place where the secret stands.
  void report_claimed(const git::ObjectId& object, std::span<model::Finding> findings) {
    std::vector<model::Finding> claimed;
    for (model::Finding& finding : findings) {
      const std::optional<Ledger::Claim> claim = ledger_.claim(object, finding, !is_staged_);
      if (!claim) continue;
      if (tells_of_head_) finding.in_head = claim->is_in_head;
      const auto commit = commits_.find(set_.revisions[claim->change->age]);
      if (commit != commits_.end()) finding.commit = commit->second;
      claimed.push_back(std::move(finding));
    }
    if (!claimed.empty()) context_.sink.findings(claimed);
  }

  Scheduler& scheduler_;
  scan::Context& context_;
  git::ObjectStore& store_;
  git::LfsStore lfs_;
  git::ChangeSet set_;
  const bool is_staged_;
  const bool tells_of_head_;  // What is about to be committed or pushed is no history yet.
  std::string_view label_;
  Ledger ledger_;
  std::map<git::ObjectId, model::Commit> commits_;
};

}  // namespace

void scan_changes(Scheduler& scheduler, git::ObjectStore& store, git::ChangeSet set, scan::GitMode mode,
                  std::string_view label) {
  drop_unwanted_paths(scheduler.context(), set, label);
  pass_over_submodules(scheduler.context(), set, label);
  ChangeScan(scheduler, store, std::move(set), mode, label).run();
}

}  // namespace uscan::sources
