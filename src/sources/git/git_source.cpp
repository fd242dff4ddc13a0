#include "uscan/sources/git_source.h"

#include <unistd.h>

#include "change_scan.h"
#include "uscan/fs/descriptor_bytes.h"

namespace uscan::sources {
namespace {

using scan::GitMode;

constexpr size_t kLargestHookInput = size_t{256} << 20;
constexpr size_t kReadSize = size_t{64} << 10;

Result<std::string> read_hook_input(const scan::Context& context) {
  if (context.options.paths.size() > 1) return Error{"--git-push takes one repository, and not the hook's arguments"};
  if (::isatty(STDIN_FILENO) != 0) {
    return Error{"--git-push reads the input of a pre-push or pre-receive hook; elsewhere, use --git-range"};
  }
  fs::StreamBytes stream(STDIN_FILENO, context.stop);
  std::string input;
  for (std::string piece(kReadSize, '\0'); input.size() <= kLargestHookInput;) {
    const ReadResult got = stream.read(piece);
    if (!got) return Error{"cannot read standard input: " + got.error().message};
    if (*got == 0) return input;
    input.append(piece, 0, *got);
  }
  return Error{"standard input is too long to be that of a hook"};
}

class GitSource final : public Source {
 public:
  GitSource(git::Repository repository, std::string label, std::optional<GitMode> mode)
      : repository_(std::move(repository)), label_(std::move(label)), mode_(mode) {}

  Result<> yield(Scheduler& scheduler) override {
    scan::Context& context = scheduler.context();
    const GitMode mode = mode_.value_or(context.options.git);
    git::ObjectStore store(repository_);
    Result<git::ChangeSet> set = list_changes(context, store, mode);
    // Stopping kills git, which is no fault of the repository.
    if (context.stop.raised()) return {};
    if (!set) return Error{label_ + ": " + set.error().message};
    for (const std::string& pack : store.damaged_packs()) {
      context.sink.error({pack, label_}, {ErrorReason::corrupt, "the pack does not match its index"});
    }
    if (repository_.is_shallow() && (mode == GitMode::history || mode == GitMode::range)) {
      context.sink.warning(label_ + " is a shallow clone, so older commits are not scanned; " +
                           "'git fetch --unshallow' gets them");
    }
    scan_changes(scheduler, store, std::move(*set), mode, label_);
    return {};
  }

 private:
  Result<git::ChangeSet> list_changes(scan::Context& context, git::ObjectStore& store, GitMode mode) const {
    const git::FailureHandler fail = [&](std::string_view path, const Failure& failure) {
      if (!context.stop.raised()) context.sink.error({path, label_}, failure);
    };
    const size_t threads = context.tuning.git_threads;
    if (mode == GitMode::staged) return git::list_staged(repository_);
    if (mode == GitMode::range) return git::list_range(store, context.options.git_range, threads, fail);
    if (mode != GitMode::push) return git::list_history(store, threads, fail);
    const Result<std::string> input = read_hook_input(context);
    if (!input) return input.error();
    return git::list_push(store, *input, threads, fail);
  }

  git::Repository repository_;
  std::string label_;
  std::optional<GitMode> mode_;
};

}  // namespace

std::unique_ptr<Source> make_git_source(git::Repository repository, std::string label, std::optional<GitMode> mode) {
  return std::make_unique<GitSource>(std::move(repository), std::move(label), mode);
}

}  // namespace uscan::sources
