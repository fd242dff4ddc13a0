#include "uscan/fs/gitignore_stack.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include "uscan/fs/descriptor_bytes.h"
#include "uscan/fs/project_root.h"
#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

constexpr uint64_t kMaxFileSize = uint64_t{1} << 20;

// Empty if there is none. Like git, it follows no link.
Result<std::string> read_gitignore(int directory) {
  const open_how how = make_open_how(O_RDONLY | O_NONBLOCK | O_NOCTTY | O_NOFOLLOW, Resolve::unrestricted);
  const int opened = open_at(directory, ".gitignore", how);
  if (opened == -ENOENT || opened == -ELOOP) return std::string();
  if (opened < 0) return Error{errno_message(-opened)};
  const Descriptor file(opened);
  FileInfo info;
  if (stat_descriptor(file.get(), info) < 0 || !info.regular) return Error{"not a regular file"};
  if (info.size > kMaxFileSize) return Error{"larger than 1 MiB"};
  std::string text(info.size, '\0');
  FileBytes source(file.get(), info.size);
  const Filled filled = fill(source, text);
  if (filled.failure) return Error{filled.failure->message};
  text.resize(filled.size);
  return text;
}

}  // namespace

void GitignoreStack::enter(int fd, std::string_view directory, bool is_asked_for) {
  leave_all_but_parents_of(directory);
  Level level{.prefix = directory.empty() ? "" : std::string(directory) + "/"};
  struct stat unused {};
  level.is_checkout = ::fstatat(fd, ".git", &unused, AT_SYMLINK_NOFOLLOW) == 0;
  level.is_ignored = !is_asked_for && !level.is_checkout && is_matched(directory, true);
  if (const Result<std::string> text = read_gitignore(fd)) {
    level.patterns = PatternList::from_lines(*text);
  } else {
    warn_(level.prefix + ".gitignore is not used: " + text.error().message);
  }
  if (level.is_checkout || level.is_ignored || !level.patterns.empty()) levels_.push_back(std::move(level));
}

bool GitignoreStack::ignores(std::string_view path, bool is_directory) {
  leave_all_but_parents_of(path);
  return is_matched(path, is_directory) && !may_be_tracked(path);
}

// No pattern brings back what is below an ignored directory.
bool GitignoreStack::is_matched(std::string_view path, bool is_directory) const {
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    if (level->is_ignored) return true;
    if (const auto ignored = level->patterns.match(path.substr(level->prefix.size()), is_directory)) return *ignored;
    if (level->is_checkout) break;
  }
  return false;
}

bool GitignoreStack::may_be_tracked(std::string_view path) {
  const auto checkout = std::find_if(levels_.rbegin(), levels_.rend(), std::mem_fn(&Level::is_checkout));
  if (checkout == levels_.rend()) return false;
  std::optional<Result<TrackedPaths>>& tracked = checkout->tracked;
  if (!tracked) {
    tracked = TrackedPaths::of_checkout(join_path(project_root_, checkout->prefix));
    if (!*tracked) {
      warn_("nothing is ignored in '" + (checkout->prefix.empty() ? "." : checkout->prefix) +
            "', because git's index is needed to tell what is tracked, and " + tracked->error().message);
    }
  }
  return !*tracked || (*tracked)->holds(path.substr(checkout->prefix.size()));
}

void GitignoreStack::leave_all_but_parents_of(std::string_view path) {
  while (!levels_.empty() && !path.starts_with(levels_.back().prefix)) levels_.pop_back();
}

}  // namespace uscan::fs
