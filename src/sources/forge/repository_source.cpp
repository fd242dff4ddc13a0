#include "forge/clone_directory.h"
#include "forge/clone_scan.h"
#include "forge/git_remote.h"
#include "forge/repositories.h"
#include "remote/recollection.h"
#include "uscan/base/channel.h"
#include "uscan/base/thread_group.h"

namespace uscan::sources {
namespace {

class RepositorySource final : public RemoteSource {
 public:
  RepositorySource(std::vector<RemoteTarget> targets, const Run& run, ProjectLoader* projects)
      : targets_(std::move(targets)), access_(run), projects_(projects) {}

  // A thread that has a clone waits for room before it starts another, so the disk holds at most one for each thread,
  // one in the channel and the one being scanned.
  Result<> yield(Scheduler& scheduler) override {
    const auto directory = CloneDirectory::create();
    if (!directory) return directory.error();
    const auto repositories = gather_repositories(access_, targets_, scheduler.context().main_tally);
    const auto path_of = [&](size_t index) { return (*directory)->path() + '/' + std::to_string(index); };

    scan::Context& context = scheduler.context();
    Channel<Fetched> fetched(1);
    ThreadGroup fetcher(1, [&](size_t /*thread*/) {
      for_each_index(repositories.size(), kMostClonesUnderWay, access_.stop(), [&](size_t index) {
        Fetched one{repositories.data() + index, path_of(index)};
        if (is_there(*one.repository, fetch(one, context.cache))) return fetched.push({&one, 1});
        remove_tree(one.path.c_str());
      });
      fetched.close();
    });
    if (!fetcher.grow()) return Error{"cannot start a thread to clone with"};
    for (std::vector<Fetched> taken; fetched.wait(); taken.clear()) {
      fetched.take(taken, 1);
      const Fetched& one = taken.front();
      if (one.memory) {
        replay(*one.memory, {.source = one.repository->target.url}, context.main_tally, context.sink);
      } else if (!access_.stop().raised()) {
        scan_clone(scheduler, access_, *one.repository, one.path, projects_, one.key);
      }
      remove_tree(one.path.c_str());
    }
    return {};
  }

  void list(const TargetVisitor& visit) override {
    model::Tally uncounted;
    const std::vector<RemoteRepository> repositories = gather_repositories(access_, targets_, uncounted);
    std::vector<uint8_t> exists(repositories.size());
    for_each_index(repositories.size(), kMostClonesUnderWay, access_.stop(), [&](size_t index) {
      const RemoteRepository& repository = repositories[index];
      exists[index] = !repository.is_guessed || is_there(repository, hash_refs(access_, repository.target));
    });
    for (size_t index = 0; index < repositories.size(); ++index) {
      if (exists[index] != 0) visit({repositories[index].target.text(), repositories[index].size});
    }
  }

 private:
  // A clone, or what the cache knows instead.
  struct Fetched {
    const RemoteRepository* repository;
    std::string path;
    std::optional<cache::Key> key;
    std::optional<cache::Memory> memory;
  };

  // Otherwise the refs do not say all that the result depends on.
  bool is_scanned_whole(const RemoteRepository& repository) const {
    const scan::ScanOptions& options = access_.options();
    return options.filter.exclude.empty() && options.filter.include.empty() &&
           (repository.is_of_owner || options.filter.shard.count <= 1) && options.git != scan::GitMode::range &&
           options.remote.trusted_files.empty();
  }

  Reached<> fetch(Fetched& one, cache::Cache* cache) {
    const RepositoryTarget& target = one.repository->target;
    if (cache == nullptr || !is_scanned_whole(*one.repository)) return clone_mirror(access_, target, one.path);
    const auto key_of = [&](const std::string& refs) {
      return cache->key_of(
          {"refs", target.url, refs, std::to_string(access_.options().max_file_size.value_or(UINT64_MAX))});
    };
    const Reached<std::string> offered = hash_refs(access_, target);
    if (!offered) return offered.error();
    one.memory = cache->recall(key_of(*offered));
    if (one.memory) return {};
    if (Reached<> cloned = clone_mirror(access_, target, one.path); !cloned) return cloned;
    // Someone may have pushed meanwhile, so the clone's own refs are the ones to remember.
    if (const Reached<std::string> held = hash_refs(access_, {one.path})) one.key = key_of(*held);
    return {};
  }

  template <typename T>
  bool is_there(const RemoteRepository& repository, const Reached<T>& fetched) const {
    if (fetched) return true;
    if (!repository.is_absent(fetched.error()))
      access_.fail(repository.target.url, repository.target.url, fetched.error());
    return false;
  }

  const std::vector<RemoteTarget> targets_;
  Access access_;
  ProjectLoader* projects_;
};

}  // namespace

std::unique_ptr<RemoteSource> make_repository_source(std::vector<RemoteTarget> targets, const Run& run,
                                                     ProjectLoader* projects) {
  return std::make_unique<RepositorySource>(std::move(targets), run, projects);
}

}  // namespace uscan::sources
