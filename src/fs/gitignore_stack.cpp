#include "uscan/fs/gitignore_stack.h"

#include <cerrno>

#include "uscan/fs/descriptor_bytes.h"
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

Result<> GitignoreStack::enter(int fd, std::string_view directory) {
  leave_all_but_parents_of(directory);
  const Result<std::string> text = read_gitignore(fd);
  if (!text) return text.error();
  if (text->empty()) return {};
  levels_.push_back({directory.empty() ? "" : std::string(directory) + "/", PatternList::from_lines(*text)});
  return {};
}

bool GitignoreStack::ignores(std::string_view path, bool is_directory) {
  leave_all_but_parents_of(path);
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    if (const auto ignored = level->patterns.match(path.substr(level->prefix.size()), is_directory)) return *ignored;
  }
  return false;
}

void GitignoreStack::leave_all_but_parents_of(std::string_view path) {
  while (!levels_.empty() && !path.starts_with(levels_.back().prefix)) levels_.pop_back();
}

}  // namespace uscan::fs
