#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"
#include "uscan/git/object_id.h"
#include "uscan/git/process.h"

namespace uscan::git {

// The git on PATH. Relative entries are left out: they could name a file of the scanned tree.
std::optional<std::string> find_git();

// Runs git's plumbing in one repository, such that no setting changes a result, runs a program or fetches.
// Immutable, so threads share it.
class Repository {
 public:
  // The repository that holds the directory `path`.
  static Result<Repository> open(const std::string& path, const StopFlag& stop);

  // The same repository, with each command held to `allowance`.
  Repository within(const Allowance& allowance) const;

  // The same repository as another of its worktrees sees it, which has a HEAD and some refs of its own.
  Repository seen_from(const std::string& git_directory) const;

  // In pre-receive: only the objects that the push brings.
  Repository without_alternates() const;

  Result<std::unique_ptr<Process>> start(const std::vector<std::string>& arguments, std::string input = {}) const;

  // Runs a command to its end, passing on each record of its output. Gives what it wrote to standard error.
  Result<std::string> for_each_record(const std::vector<std::string>& arguments, char delimiter,
                                      const std::function<void(std::string_view)>& visit, std::string input = {}) const;

  const std::string& path() const { return path_; }
  const std::string& git_directory() const { return git_directory_; }
  const std::string& common_directory() const { return common_directory_; }  // Shared by all worktrees.
  std::vector<std::string> object_directories() const;           // Without the alternates that files in them name.
  const std::optional<ObjectId>& head() const { return head_; }  // None before the first commit.
  bool is_bare() const { return bare_; }
  bool is_shallow() const { return shallow_; }
  size_t id_size() const { return id_size_; }

  // What git told a hook in an environment variable, if the hook is this repository's.
  std::optional<std::string> hook_variable(const char* name) const;
  bool is_that_of_hooks() const { return is_that_of_hooks_; }

  // Whether this runs in pre-receive, where no ref names the incoming objects yet.
  bool is_receiving() const { return hook_variable("GIT_QUARANTINE_PATH").has_value(); }

  const StopFlag& stop() const { return *stop_; }

 private:
  Repository(std::string path, const StopFlag& stop) : path_(std::move(path)), stop_(&stop) {}
  Result<> describe();
  void forget_variable(std::string_view name);

  std::string path_;
  const StopFlag* stop_;
  Command base_;
  std::string git_directory_;
  std::string common_directory_;
  std::optional<ObjectId> head_;
  bool bare_ = false;
  bool shallow_ = false;
  bool is_that_of_hooks_ = false;
  size_t id_size_ = ObjectId::kSha1Size;
};

}  // namespace uscan::git
