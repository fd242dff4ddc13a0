#include "refs.h"

#include <algorithm>
#include <filesystem>
#include <unordered_set>

#include "uscan/base/fields.h"
#include "uscan/base/file_id.h"

namespace uscan::git {
namespace {

constexpr std::string_view kStashRef = "refs/stash";

// Git leaves such a ref out, and says so only on standard error.
void report_broken_refs(std::string_view diagnostics, const FailureHandler& fail) {
  while (!diagnostics.empty()) {
    const std::string_view line = take_field(diagnostics, '\n');
    for (const std::string_view warning :
         {"warning: ignoring broken ref ", "warning: ignoring ref with broken name "}) {
      if (line.starts_with(warning)) fail(line.substr(warning.size()), {ErrorReason::corrupt, "the ref is broken"});
    }
  }
}

// Adds a ref for each line "ID NAME", or "ID" alone, that a command prints. Gives what it wrote to standard error.
Result<std::string> add_printed(const Repository& repository, const std::vector<std::string>& command,
                                std::string_view name_prefix, std::vector<Ref>& refs) {
  return repository.for_each_record(command, '\n', [&](std::string_view line) {
    const std::optional<ObjectId> id = ObjectId::from_hex(take_field(line, ' '));
    if (id) refs.push_back({std::string(name_prefix).append(line), *id});
  });
}

std::vector<std::string> for_each_ref(std::initializer_list<const char*> patterns) {
  std::vector<std::string> command = {"for-each-ref", "--format=%(objectname) %(refname)"};
  command.insert(command.end(), patterns.begin(), patterns.end());
  return command;
}

// All stashes but the newest are named only in a reflog.
void add_stashes(const Repository& repository, const FailureHandler& fail, std::vector<Ref>& refs) {
  const auto ran =
      add_printed(repository, {"rev-list", "--walk-reflogs", std::string(kStashRef), "--"}, kStashRef, refs);
  if (!ran) fail(kStashRef, {ErrorReason::corrupt, ran.error().message});
}

// `name` is what git puts before that worktree's refs, such as "worktrees/x/".
void add_worktree(const Repository& repository, const std::string& git_directory, const std::string& name,
                  const FailureHandler& fail, std::vector<Ref>& refs) {
  if (!FileId::at(git_directory + "/HEAD") || FileId::at(git_directory) == FileId::at(repository.git_directory()))
    return;
  const Repository worktree = repository.seen_from(git_directory);
  auto ran = add_printed(worktree, {"rev-parse", "--revs-only", "HEAD"}, name + "HEAD", refs);
  if (ran) ran = add_printed(worktree, for_each_ref({"refs/worktree", "refs/bisect", "refs/rewritten"}), name, refs);
  if (!ran) fail(name + "HEAD", {ErrorReason::corrupt, ran.error().message});
}

void add_other_worktrees(const Repository& repository, const FailureHandler& fail, std::vector<Ref>& refs) {
  add_worktree(repository, repository.common_directory(), "main-worktree/", fail, refs);
  std::set<std::filesystem::path> linked;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(repository.common_directory() + "/worktrees", error), end;
       !error && entry != end; entry.increment(error)) {
    linked.insert(entry->path());
  }
  for (const std::filesystem::path& directory : linked) {
    add_worktree(repository, directory, "worktrees/" + directory.filename().string() + "/", fail, refs);
  }
}

Result<> add_incoming(const Repository& repository, std::vector<Ref>& refs) {
  const auto add = [&](std::string_view line) {
    const std::optional<ObjectHeader> header = parse_object_header(line);
    const bool is_revision = header && (header->type == ObjectType::commit || header->type == ObjectType::tag);
    if (is_revision) refs.push_back({header->id.hex(), header->id});
  };
  const auto ran = repository.without_alternates().for_each_record(
      {"cat-file", "--batch-all-objects", "--batch-check", "--buffer"}, '\n', add);
  if (!ran) return Error{"cannot list what is pushed: " + ran.error().message};
  return {};
}

struct Peeled {
  ObjectType type = ObjectType::missing;  // It stays so for an object that cannot be read.
  std::optional<ObjectId> tagged;
};

Peeled peel_one(const Ref& ref, const ObjectResult& object, const FailureHandler& fail) {
  if (!object) {
    fail(ref.name, object.error());
    return {};
  }
  Peeled peeled{object->type};
  if (object->type != ObjectType::tag) return peeled;
  const Result<std::string, Failure> bytes = object->read_whole();
  if (bytes) peeled.tagged = parse_revision(*bytes).target;
  if (!peeled.tagged) {
    fail(ref.name, bytes ? Failure{ErrorReason::corrupt, "tag " + ref.object.hex() + " is malformed"} : bytes.error());
  }
  return peeled;
}

}  // namespace

Result<std::vector<Ref>> list_refs(const Repository& repository, const FailureHandler& fail) {
  std::vector<Ref> refs;
  const auto ran = add_printed(repository, for_each_ref({}), "", refs);
  if (!ran) return Error{"cannot list the refs: " + ran.error().message};
  report_broken_refs(*ran, fail);
  return refs;
}

Result<std::vector<Ref>> list_roots_of_history(const Repository& repository, const FailureHandler& fail) {
  Result<std::vector<Ref>> refs = list_refs(repository, fail);
  if (!refs) return refs;
  if (const auto& head = repository.head()) refs->push_back({"HEAD", *head});
  add_other_worktrees(repository, fail, *refs);
  if (std::ranges::count(*refs, kStashRef, &Ref::name) > 0) add_stashes(repository, fail, *refs);
  if (repository.is_receiving()) {
    if (const Result<> added = add_incoming(repository, *refs); !added) return added.error();
  }
  return refs;
}

Tips peel(ObjectStore& store, std::vector<Ref> refs, size_t threads, const FailureHandler& fail) {
  Tips tips;
  std::unordered_set<ObjectId, ObjectId::Hash> met;
  while (!refs.empty()) {
    std::erase_if(refs, [&](const Ref& ref) { return !met.insert(ref.object).second; });
    std::vector<ObjectId> ids(refs.size());
    std::ranges::transform(refs, ids.begin(), &Ref::object);
    std::vector<Peeled> peeled(refs.size());
    store.read_in_parallel(ids, threads, [&](size_t index, const ObjectResult& object) {
      peeled[index] = peel_one(refs[index], object, fail);
    });
    std::vector<Ref> inner;
    for (size_t index = 0; index < refs.size(); ++index) {
      const Ref& ref = refs[index];
      const auto& [type, tagged] = peeled[index];
      if (type == ObjectType::commit) {
        tips.commits.push_back(ref.object);
      } else if (type != ObjectType::missing) {
        tips.loose_ends.push_back({ref.name, type == ObjectType::tag ? ref.object : ref.tag, type, ref.object});
      }
      if (tagged) inner.push_back({ref.name, *tagged, ref.object});
    }
    refs = std::move(inner);
  }
  return tips;
}

}  // namespace uscan::git
