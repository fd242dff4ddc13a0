#pragma once

#include <sys/types.h>

#include <atomic>
#include <memory>
#include <string>

#include "uscan/base/result.h"

namespace uscan::sources {

inline constexpr size_t kMostClonesUnderWay = 4;

// A folder in $TMPDIR or /tmp that only this user can enter. It is removed with all that it holds when this goes, or
// by abandon_clones(). There is one at a time.
class CloneDirectory {
 public:
  static Result<std::unique_ptr<CloneDirectory>> create();
  CloneDirectory(const CloneDirectory&) = delete;
  CloneDirectory& operator=(const CloneDirectory&) = delete;
  ~CloneDirectory();

  const std::string& path() const { return path_; }

 private:
  explicit CloneDirectory(std::string path) : path_(std::move(path)) {}

  const std::string path_;
};

// While it lives, abandon_clones() kills that process group. There are at most kMostClonesUnderWay.
class RunningClone {
 public:
  explicit RunningClone(pid_t group);
  RunningClone(const RunningClone&) = delete;
  RunningClone& operator=(const RunningClone&) = delete;
  ~RunningClone();

 private:
  std::atomic<pid_t>* slot_ = nullptr;
};

// Follows no link. Safe in a signal handler.
void remove_tree(const char* path);

}  // namespace uscan::sources
