#include "forge/clone_directory.h"
#include "forge/clone_scan.h"
#include "forge/git_remote.h"
#include "forge/repositories.h"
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

    Channel<size_t> cloned(1);
    ThreadGroup fetcher(1, [&](size_t /*thread*/) {
      for_each_index(repositories.size(), kMostClonesUnderWay, access_.stop(), [&](size_t index) {
        const RemoteRepository& repository = repositories[index];
        if (is_there(repository, clone_mirror(access_, repository.target, path_of(index))))
          return cloned.push({&index, 1});
        remove_tree(path_of(index).c_str());
      });
      cloned.close();
    });
    if (!fetcher.grow()) return Error{"cannot start a thread to clone with"};
    for (std::vector<size_t> taken; cloned.wait(); taken.clear()) {
      cloned.take(taken, 1);
      const std::string path = path_of(taken.front());
      if (!access_.stop().raised()) scan_clone(scheduler, access_, repositories[taken.front()], path, projects_);
      remove_tree(path.c_str());
    }
    return {};
  }

  void list(const TargetVisitor& visit) override {
    model::Tally uncounted;
    const std::vector<RemoteRepository> repositories = gather_repositories(access_, targets_, uncounted);
    std::vector<uint8_t> exists(repositories.size());
    for_each_index(repositories.size(), kMostClonesUnderWay, access_.stop(), [&](size_t index) {
      const RemoteRepository& repository = repositories[index];
      exists[index] = !repository.is_guessed || is_there(repository, probe_repository(access_, repository.target));
    });
    for (size_t index = 0; index < repositories.size(); ++index) {
      if (exists[index] != 0) visit({repositories[index].target.text(), repositories[index].size});
    }
  }

 private:
  bool is_there(const RemoteRepository& repository, const Reached<>& fetched) const {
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
