#include "uscan/sources/file_source.h"

#include <sys/stat.h>

#include <cerrno>

#include "uscan/fs/descriptor_bytes.h"
#include "uscan/fs/system_calls.h"

namespace uscan::sources {
namespace {

class TreeSource final : public Source {
 public:
  TreeSource(std::string path, fs::ProjectPlace place) : path_(std::move(path)), place_(std::move(place)) {}

  Result<> yield(Scheduler& scheduler) override {
    scan::Context& context = scheduler.context();
    const scan::ScanOptions& options = context.options;
    const scan::Statistics::Timer timer(context.statistics, scan::Stage::walk);
    fs::walk({path_, place_.root, place_.relative},
             {.filter = options.filter,
              .gitignore = options.gitignore,
              .follow_symlinks = options.follow_symlinks,
              .one_file_system = options.one_file_system,
              .resolve = options.resolve,
              .max_open_directories = context.tuning.max_open_directories},
             {scheduler, context.sink, context.main_tally, context.stop});
    return {};
  }

  bool has_files() const override { return true; }

 private:
  std::string path_;
  fs::ProjectPlace place_;
};

// One item that was asked for by name, so no glob applies to it. The parts of a sharded run must still be disjoint.
class NamedSource final : public Source {
 public:
  enum class Kind : uint8_t { file, stream, standard_input };

  NamedSource(Kind kind, std::string path, std::string project_path)
      : kind_(kind), path_(std::move(path)), project_path_(std::move(project_path)) {}

  Result<> yield(Scheduler& scheduler) override {
    scan::Context& context = scheduler.context();
    fs::FileTask file{.provenance = provenance(context.options), .follow = true};
    if (!context.options.filter.shard.holds(file.provenance.project_file())) {
      context.main_tally.pass_over(context.sink, file.provenance.location(), SkipReason::excluded);
    } else if (kind_ == Kind::file) {
      context.main_tally.add(model::FileCounter::seen);
      file.permit = scheduler.admit();
      scheduler.send(std::move(file));
    } else {
      scheduler.run(1, Scheduler::Pass::first,
                    [&](scan::ItemScanner& scanner) { scan_stream(context, file, scanner); });
    }
    return {};
  }

  bool has_files() const override { return kind_ == Kind::file; }

 private:
  model::Provenance provenance(const scan::ScanOptions& options) const {
    if (kind_ == Kind::standard_input) return {fs::clean_path(options.stdin_name)};
    return {path_, path_.size(), project_path_};
  }

  void scan_stream(scan::Context& context, const fs::FileTask& file, scan::ItemScanner& scanner) const {
    Descriptor opened;
    if (kind_ == Kind::stream) {
      const int result = fs::open_at(file.directory_fd(), file.name(), fs::open_how_for(file));
      if (result < 0) {
        return scanner.fail(file.provenance.location(), {ErrorReason::open, errno_message(-result)}, context.sink);
      }
      opened.reset(result);
    }
    fs::StreamBytes bytes(opened ? opened.get() : STDIN_FILENO, context.stop);
    scanner.scan({.provenance = file.provenance, .bytes = bytes}, context.sink);
  }

  Kind kind_;
  std::string path_;
  std::string project_path_;
};

}  // namespace

Result<std::unique_ptr<Source>> open_file_source(const std::string& path, fs::ProjectRoots& roots) {
  using Kind = NamedSource::Kind;
  using Opened = std::unique_ptr<Source>;
  if (path == "-") return Opened(std::make_unique<NamedSource>(Kind::standard_input, path, ""));
  struct stat status {};
  const bool is_known = ::stat(path.c_str(), &status) == 0;
  if (!is_known && (errno == ENOENT || errno == ENOTDIR)) return Error{path + ": " + errno_message(errno)};
  if (is_known && S_ISDIR(status.st_mode))
    return Opened(std::make_unique<TreeSource>(path, roots.place_of(path, true)));
  // One that cannot be examined passes as a file, and its reader names the cause.
  const Kind kind = !is_known || S_ISREG(status.st_mode) ? Kind::file : Kind::stream;
  return Opened(std::make_unique<NamedSource>(kind, fs::clean_path(path), roots.place_of(path, false).relative));
}

}  // namespace uscan::sources
