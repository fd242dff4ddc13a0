#include "uscan/sources/targets.h"

#include <sys/stat.h>

#include <unordered_set>

#include "remote/remote_source.h"
#include "uscan/sources/file_source.h"
#include "uscan/sources/git_source.h"

namespace uscan::sources {
namespace {

// The PATHs by kind.
struct Targets {
  std::vector<std::string> local;
  std::vector<RemoteTarget> repositories_and_owners;
  std::vector<ImageTarget> images;
  std::vector<BucketTarget> buckets;

  void add(RemoteTarget target) {
    if (auto* image = std::get_if<ImageTarget>(&target)) return images.push_back(std::move(*image));
    if (auto* bucket = std::get_if<BucketTarget>(&target)) return buckets.push_back(std::move(*bucket));
    repositories_and_owners.push_back(std::move(target));
  }
};

Result<Targets> sort_paths(const scan::ScanOptions& options, model::EventSink& sink) {
  Targets targets;
  for (const std::string& path : options.paths) {
    if (!is_remote(path)) {
      if (has_scheme(path)) sink.warning(path + " is the name of a local file, which is scanned instead of the remote");
      targets.local.push_back(path);
      continue;
    }
    Result<RemoteTarget> target = parse_remote_target(path);
    if (!target) return target.error();
    if (options.git == scan::GitMode::staged || options.git == scan::GitMode::push) {
      return Error{"--git-staged and --git-push read a local repository, not a remote target"};
    }
    targets.add(std::move(*target));
  }
  return targets;
}

Result<Sources> open_files(const std::vector<std::string>& paths) {
  Sources sources;
  fs::ProjectRoots roots;
  sources.reserve(paths.size());
  for (const std::string& path : paths) {
    Result<std::unique_ptr<Source>> source = open_file_source(path, roots);
    if (!source) return source.error();
    sources.push_back(std::move(*source));
  }
  return sources;
}

// Several PATHs may lie in one repository, which is scanned once.
Result<Sources> open_repositories(const std::vector<std::string>& paths, const StopFlag& stop) {
  Sources sources;
  std::unordered_set<std::string> git_directories;
  for (const std::string& path : paths) {
    Result<git::Repository> repository = git::Repository::open(path, stop);
    if (!repository) return repository.error();
    if (!git_directories.insert(repository->git_directory()).second) continue;
    sources.push_back(make_git_source(std::move(*repository), path));
  }
  return sources;
}

Result<Sources> open_local(const Targets& targets, const Run& run) {
  if (run.options.git == scan::GitMode::off) return open_files(targets.local);
  return open_repositories(targets.local, run.stop);
}

// One source takes all the targets of a kind, so that their transfers overlap and what they share is fetched once.
Result<std::vector<std::unique_ptr<RemoteSource>>> open_remote(Targets& targets, const Run& run,
                                                               ProjectLoader* projects) {
  std::vector<std::unique_ptr<RemoteSource>> sources;
  if (!targets.repositories_and_owners.empty()) {
    if (!git::find_git()) return Error{"git is not on PATH; install it to scan remote repositories"};
    sources.push_back(make_repository_source(std::move(targets.repositories_and_owners), run, projects));
  }
  if (!targets.images.empty()) sources.push_back(make_image_source(std::move(targets.images), run));
  if (!targets.buckets.empty()) sources.push_back(make_bucket_source(std::move(targets.buckets), run));
  return sources;
}

std::optional<uint64_t> size_of_file(const std::string& path) {
  struct stat status {};
  if (path == "-" || ::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

}  // namespace

Result<Sources> open_targets(const scan::ScanOptions& options, model::EventSink& sink, const StopFlag& stop,
                             ProjectLoader* projects) {
  const Run run{options, sink, stop};
  Result<Targets> targets = sort_paths(options, sink);
  if (!targets) return targets.error();
  Result<Sources> sources = open_local(*targets, run);
  if (!sources) return sources;
  auto remote = open_remote(*targets, run, projects);
  if (!remote) return remote.error();
  // First, so that no file is being counted while a repository's own count is taken for the cache.
  sources->insert(sources->begin(), std::make_move_iterator(remote->begin()), std::make_move_iterator(remote->end()));
  return sources;
}

Result<> list_targets(const scan::ScanOptions& options, model::EventSink& sink, const StopFlag& stop,
                      const TargetVisitor& visit) {
  const Run run{options, sink, stop};
  Result<Targets> targets = sort_paths(options, sink);
  if (!targets) return targets.error();
  // A PATH that would fail the scan fails the listing too.
  if (const Result<Sources> local = open_local(*targets, run); !local) return local.error();
  const auto remote = open_remote(*targets, run, nullptr);
  if (!remote) return remote.error();
  for (const std::string& path : targets->local) visit({path, size_of_file(path)});
  for (const std::unique_ptr<RemoteSource>& source : *remote) source->list(visit);
  return {};
}

}  // namespace uscan::sources
