#include <algorithm>

#include "history.h"
#include "receiver.h"
#include "uscan/base/fields.h"

namespace uscan::git {
namespace {

// What `pushed` adds to any of `receivers`.
Result<ChangeSet> list_additions(ObjectStore& store, std::vector<Ref> pushed, std::span<const Holdings> receivers,
                                 size_t threads, const FailureHandler& fail) {
  std::erase_if(pushed, [&](const Ref& ref) {
    return std::ranges::all_of(receivers,
                               [&](const Holdings& held) { return std::ranges::count(held, ref.object) > 0; });
  });
  const Tips tips = peel(store, std::move(pushed), threads, fail);
  CommitList commits;
  for (const Holdings& held : receivers) {
    const Result<CommitList> added = list_commits_beyond(store.repository(), tips.commits, held);
    if (!added) return Error{"cannot list the commits of the push: " + added.error().message};
    commits = unite(std::move(commits), *added);
  }
  return changes_of(store, std::move(commits), tips.loose_ends, {.threads = threads, .keep_before = true}, fail);
}

// A broken ref only excuses nothing.
Result<std::vector<Ref>> list_sound_refs(const Repository& repository) { return list_refs(repository, ignore_failure); }

Result<ObjectId> resolve(const Repository& repository, std::string_view revision) {
  std::optional<ObjectId> id;
  const std::string name = (revision.empty() ? "HEAD" : std::string(revision)) + "^{object}";
  const auto ran = repository.for_each_record({"rev-parse", "--verify", "--quiet", "--end-of-options", name}, '\n',
                                              [&](std::string_view line) { id = ObjectId::from_hex(line); });
  if (!ran || !id) return Error{"bad revision '" + std::string(revision) + "'"};
  return *id;
}

// The pre-commit framework keeps the hook's input for itself, and passes on one ref in variables.
Result<std::vector<RefUpdate>> updates_from_pre_commit(const Repository& repository) {
  std::optional<std::string> revision = repository.hook_variable("PRE_COMMIT_LOCAL_BRANCH");
  if (!revision) revision = repository.hook_variable("PRE_COMMIT_TO_REF");
  if (!revision) return std::vector<RefUpdate>();
  const Result<ObjectId> after = resolve(repository, *revision);
  if (!after) return after.error();
  RefUpdate update{.after = *after, .is_sending = true};
  update.ref = repository.hook_variable("PRE_COMMIT_REMOTE_BRANCH").value_or(*revision);
  if (const std::optional<std::string> from = repository.hook_variable("PRE_COMMIT_FROM_REF")) {
    if (const Result<ObjectId> before = resolve(repository, *from)) update.before = *before;
  }
  return std::vector{update};
}

Result<std::vector<RefUpdate>> parse_updates(std::string_view input) {
  std::vector<RefUpdate> updates;
  for (size_t number = 1; !input.empty(); ++number) {
    const std::string_view line = take_field(input, '\n');
    if (line.empty()) continue;
    const std::optional<RefUpdate> update = parse_ref_update(line);
    if (!update || (!updates.empty() && updates.front().is_sending != update->is_sending)) {
      return Error{"line " + std::to_string(number) +
                   " of standard input is not what git gives a pre-push or pre-receive hook"};
    }
    updates.push_back(*update);
  }
  return updates;
}

}  // namespace

Result<ChangeSet> list_new_ref(ObjectStore& store, std::string_view revision, size_t threads,
                               const FailureHandler& fail) {
  const Repository& repository = store.repository();
  const Result<ObjectId> tip = resolve(repository, revision);
  if (!tip) return tip.error();
  const Result<std::vector<Ref>> refs = list_sound_refs(repository);
  if (!refs) return refs.error();
  const Holdings held = repository.is_receiving() ? holdings_here(*refs, {}) : holdings_of_remotes(*refs);
  return list_additions(store, {{std::string(revision), *tip}}, {&held, 1}, threads, fail);
}

Result<ChangeSet> list_push(ObjectStore& store, std::string_view input, size_t threads, const FailureHandler& fail) {
  const Repository& repository = store.repository();
  const auto updates = input.empty() ? updates_from_pre_commit(repository) : parse_updates(input);
  if (!updates) return updates.error();
  if (updates->empty() && repository.is_receiving()) {
    return Error{"standard input names no ref; has another command in the hook read it already?"};
  }
  std::vector<Ref> pushed;
  for (const RefUpdate& update : *updates) {
    if (!update.after.is_null()) pushed.push_back({update.ref, update.after});
  }
  if (pushed.empty()) return ChangeSet();
  const Result<std::vector<Ref>> refs = list_sound_refs(repository);
  if (!refs) return refs.error();
  const std::vector<Holdings> receivers = updates->front().is_sending
                                              ? holdings_of_possible_receivers(repository, *refs, *updates)
                                              : std::vector<Holdings>{holdings_here(*refs, *updates)};
  return list_additions(store, std::move(pushed), receivers, threads, fail);
}

}  // namespace uscan::git
