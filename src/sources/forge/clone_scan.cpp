#include "forge/clone_scan.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>

#include "remote/recollection.h"
#include "uscan/sources/git_source.h"

namespace uscan::sources {
namespace {

constexpr size_t kLargestProjectFile = size_t{256} << 20;

// Gives whether HEAD has that file.
Result<bool> copy_from_head(const git::Repository& repository, const std::string& name, const std::string& directory) {
  const auto process = repository.start({"cat-file", "blob", "HEAD:" + name});
  if (!process) return process.error();
  const std::string path = directory + '/' + name;
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file) return Error{name + ": " + errno_message(errno)};
  size_t size = 0;
  for (std::string_view piece; !(piece = (*process)->read(kLargestProjectFile)).empty();) {
    if ((size += piece.size()) > kLargestProjectFile) return Error{name + " is too large"};
    if (const int error = write_all(file.get(), piece)) return Error{name + ": " + errno_message(error)};
  }
  if ((*process)->finish()) return true;
  ::unlink(path.c_str());
  return false;
}

class CloneScan {
 public:
  CloneScan(Scheduler& scheduler, const Access& access, const RemoteRepository& remote, const std::string& directory)
      : scheduler_(scheduler),
        access_(access),
        url_(remote.target.url),
        directory_(directory),
        options_(own_options()) {
    if (remote.is_of_owner) options_.filter.shard = {};
  }

  void run(ProjectLoader* projects, const std::optional<cache::Key>& key) {
    const Result<git::Repository> repository = git::Repository::open(directory_, access_.stop());
    if (!repository) return fail(ErrorReason::corrupt, repository.error().message);
    if (projects != nullptr && !options_.remote.trusted_files.empty()) {
      // The run's own settings are the next best thing, and hide less.
      if (const Result<> loaded = load_project(*repository, *projects); !loaded) {
        fail(ErrorReason::corrupt, "its own configuration cannot be used: " + loaded.error().message);
        project_ = {};
      }
    }
    const scan::Context& whole = scheduler_.context();
    model::EventSink& sink = project_.sink ? *project_.sink : whole.sink;
    CleanWatch watch(sink);
    const model::Totals before = whole.tallies.sum();
    const Scheduler::Part part{options_, engine_ ? *engine_ : whole.engine, key ? watch : sink};
    scheduler_.run_part(part, [&](Scheduler& scheduler) {
      const Result<> scanned = make_git_source(*repository, url_)->yield(scheduler);
      if (!scanned) watch.spoil();
      if (!scanned)
        fail(options_.git == scan::GitMode::range ? ErrorReason::missing : ErrorReason::corrupt,
             scanned.error().message);
    });
    if (!key || access_.stop().raised()) return;
    const model::Totals after = whole.tallies.sum();
    watch.remember(*whole.cache, *key, after.files_scanned - before.files_scanned,
                   after.files_skipped - before.files_skipped);
  }

 private:
  scan::ScanOptions own_options() const {
    scan::ScanOptions options = access_.options();
    if (options.git == scan::GitMode::off) options.git = scan::GitMode::history;
    return options;
  }

  Result<> load_project(const git::Repository& repository, ProjectLoader& projects) {
    if (::mkdir(project_directory().c_str(), 0700) != 0) return Error{errno_message(errno)};
    std::string names;
    for (const std::string& name : options_.remote.trusted_files) {
      const Result<bool> copied = copy_from_head(repository, name, project_directory());
      if (!copied) return copied.error();
      if (*copied) names += (names.empty() ? "" : ", ") + name;
    }
    if (names.empty()) return {};

    std::vector<std::string> warnings{"trusting its " + names};
    Result<Project> project = projects.load(project_directory(), warnings);
    if (!project) return project.error();
    for (const std::string& warning : warnings) access_.sink().warning(url_ + ": " + tidy(warning));
    project_ = std::move(*project);
    if (project_.rules == nullptr) return {};
    Result<detect::Engine> engine = detect::Engine::create(*project_.rules, {options_.limits.max_decode_depth});
    if (!engine) return engine.error();
    engine_.emplace(std::move(*engine));
    return {};
  }

  std::string project_directory() const { return directory_ + "/project"; }

  // The names of temporary files mean nothing to the user.
  std::string tidy(std::string message) const {
    for (const std::string& noise : {project_directory() + '/', directory_ + ": ", url_ + ": "}) {
      if (const size_t at = message.find(noise); at != std::string::npos) message.erase(at, noise.size());
    }
    return message;
  }

  void fail(ErrorReason reason, const std::string& message) const { access_.fail(url_, url_, {reason, tidy(message)}); }

  Scheduler& scheduler_;
  const Access& access_;
  const std::string& url_;
  const std::string& directory_;
  scan::ScanOptions options_;
  Project project_;
  std::optional<detect::Engine> engine_;
};

}  // namespace

void scan_clone(Scheduler& scheduler, const Access& access, const RemoteRepository& remote,
                const std::string& directory, ProjectLoader* projects, const std::optional<cache::Key>& key) {
  CloneScan(scheduler, access, remote, directory).run(projects, key);
}

}  // namespace uscan::sources
