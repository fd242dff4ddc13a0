#include "uscan/sources/targets.h"

#include <unordered_set>

#include "uscan/sources/file_source.h"
#include "uscan/sources/git_source.h"

namespace uscan::sources {
namespace {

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

}  // namespace

Result<Sources> open_targets(const scan::ScanOptions& options, const StopFlag& stop) {
  if (options.git == scan::GitMode::off) return open_files(options.paths);
  return open_repositories(options.paths, stop);
}

}  // namespace uscan::sources
