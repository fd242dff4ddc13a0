#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/fs/path_filter.h"
#include "uscan/fs/tracked_paths.h"

namespace uscan::fs {

// What git would ignore in the directories from the project root down to the one being walked: what their .gitignore
// files name, unless it is tracked. A nested repository starts afresh. Paths are relative to the project root.
class GitignoreStack {
 public:
  using Warn = std::function<void(const std::string& message)>;

  // A file that cannot be used is warned of, and hides nothing.
  GitignoreStack(std::string_view project_root, Warn warn) : project_root_(project_root), warn_(std::move(warn)) {}

  // Reads the files of `directory`, open as `fd`. They stay in force until a directory that is not below it is entered
  // or asked about. One that `is_asked_for`, as a PATH and its parents are, does not count as ignored.
  void enter(int fd, std::string_view directory, bool is_asked_for);

  // A directory with a tracked file below it is not ignored, though all else in it may be.
  bool ignores(std::string_view path, bool is_directory);

 private:
  struct Level {
    std::string prefix;  // "" or "dir/".
    PatternList patterns;
    bool is_ignored = false;
    bool is_checkout = false;
    std::optional<Result<TrackedPaths>> tracked;  // Of a checkout, read when it is first needed.
  };

  bool is_matched(std::string_view path, bool is_directory) const;
  bool may_be_tracked(std::string_view path);
  void leave_all_but_parents_of(std::string_view path);

  const std::string project_root_;
  const Warn warn_;
  std::vector<Level> levels_;
};

}  // namespace uscan::fs
