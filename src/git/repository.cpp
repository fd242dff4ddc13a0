#include "uscan/git/repository.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "uscan/base/fields.h"
#include "uscan/base/file_id.h"
#include "uscan/base/text_file.h"
#include "uscan/fs/project_root.h"

namespace uscan::git {
namespace {

constexpr std::array kFixedEnvironment = {
    "LC_ALL=C",
    "HOME=/dev/null",  // Without one, git dies of a "~/" in the repository's settings. Below this one is nothing.
    "GIT_CONFIG_NOSYSTEM=1",
    "GIT_CONFIG_GLOBAL=/dev/null",
    "GIT_NO_REPLACE_OBJECTS=1",  // Replacements and grafts would hide commits.
    "GIT_GRAFT_FILE=/dev/null/none",
    "GIT_NO_LAZY_FETCH=1",
    "GIT_ALLOW_PROTOCOL=",  // Stops the fetch in versions that lack the variable above.
    "GIT_OPTIONAL_LOCKS=0",
    "GIT_FLUSH=0",
};

// These outrank the repository's own configuration.
constexpr std::array kFixedSettings = {
    "core.fsmonitor=",
    "core.hooksPath=/dev/null",
    "core.useReplaceRefs=false",
    "core.commitGraph=false",  // A cache, which could name other trees than the commits do.
    "core.bigFileThreshold=16m",
    "core.deltaBaseCacheLimit=24m",  // Read in pack order, a larger cache saves less than its page faults cost.
    "core.warnAmbiguousRefs=false",
    "i18n.logOutputEncoding=UTF-8",
    "safe.directory=*",  // The ownership check guards against settings that run programs, and none is obeyed here.
    "safe.bareRepository=all",
};

// Git follows a cycle of deltas until memory runs out.
constexpr Allowance kAnyCommand{.memory_bytes = rlim_t{4} << 30};
constexpr size_t kLongestPathFile = 8192;

// Git tells a hook where the index and the incoming objects are. That describes the repository that the hook runs in,
// and no other.
std::vector<std::string> environment_for(const std::string& path, bool is_that_of_hooks) {
  std::vector<std::string> environment(kFixedEnvironment.begin(), kFixedEnvironment.end());
  const auto inherit = [&](std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (const char* value = std::getenv(name)) environment.push_back(std::string(name) + "=" + value);
    }
  };
  inherit({"PATH", "LD_LIBRARY_PATH", "GIT_CEILING_DIRECTORIES", "GIT_DISCOVERY_ACROSS_FILESYSTEM"});
  if (is_that_of_hooks) {
    inherit({"GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY",
             "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_SHALLOW_FILE"});
  } else if (fs::find_project_root(path).root == fs::find_project_root(".").root) {
    inherit({"GIT_INDEX_FILE"});
  }
  return environment;
}

// Git before 2.38 does not take safe.directory from its command line.
bool is_refused_for_its_owner(const Error& error) {
  return std::ranges::any_of(std::array{"dubious ownership", "unsafe repository", "safe.bareRepository"},
                             [&](const char* words) { return error.message.find(words) != std::string::npos; });
}

// Options that name the repository around `path`. Git checks no owner where it need not search.
std::vector<std::string> options_naming_repository(const std::string& path) {
  std::error_code error;
  for (auto place = std::filesystem::canonical(path, error); !error; place = place.parent_path()) {
    if (FileId::at(place / ".git")) return {"-C", place, "--git-dir=.git"};
    if (FileId::at(place / "HEAD") && FileId::at(place / "objects")) return {"-C", place, "--git-dir=."};
    if (place == place.root_path()) break;
  }
  return {};
}

std::string common_directory_of(const std::string& git_directory) {
  Result<std::string> named = read_text_file(git_directory + "/commondir", kLongestPathFile);
  if (!named) return git_directory;
  if (named->ends_with('\n')) named->pop_back();
  return std::filesystem::path(git_directory) / *named;
}

}  // namespace

std::optional<std::string> find_git() {
  const char* variable = std::getenv("PATH");
  std::string_view directories = variable != nullptr ? variable : "/usr/local/bin:/usr/bin:/bin";
  while (!directories.empty()) {
    const std::string_view directory = take_field(directories, ':');
    std::string program = std::string(directory) + "/git";
    struct stat info {};
    if (directory.starts_with('/') && stat(program.c_str(), &info) == 0 && S_ISREG(info.st_mode) &&
        access(program.c_str(), X_OK) == 0) {
      return program;
    }
  }
  return std::nullopt;
}

Result<Repository> Repository::open(const std::string& path, const StopFlag& stop) {
  struct stat directory {};
  if (stat(path.c_str(), &directory) != 0) return Error{path + ": " + errno_message(errno)};
  if (!S_ISDIR(directory.st_mode)) return Error{path + ": not a directory; name a git repository"};
  const auto program = find_git();
  if (!program) return Error{"git is not on PATH; install it to scan history or staged changes"};

  Repository repository(path, stop);
  repository.is_that_of_hooks_ = FileId::at(".") == FileId::of(directory);
  repository.base_ = {.arguments = {*program, "--no-pager", "-C", path},
                      .environment = environment_for(path, repository.is_that_of_hooks_),
                      .allowance = kAnyCommand};
  std::vector<std::string>& arguments = repository.base_.arguments;
  for (const char* setting : kFixedSettings) arguments.insert(arguments.end(), {"-c", setting});
  Result<> described = repository.describe();
  if (!described && is_refused_for_its_owner(described.error())) {
    std::ranges::copy(options_naming_repository(path), std::back_inserter(arguments));
    described = repository.describe();
  }
  if (!described) return Error{path + ": " + described.error().message};
  return repository;
}

Result<> Repository::describe() {
  std::vector<std::string> lines;
  const auto ran = for_each_record({"rev-parse", "--is-bare-repository", "--is-shallow-repository",
                                    "--show-object-format", "--absolute-git-dir", "--revs-only", "HEAD"},
                                   '\n', [&](std::string_view line) { lines.emplace_back(line); });
  if (!ran) return ran.error();
  if (lines.size() < 4) return Error{"git rev-parse does not describe the repository"};
  bare_ = lines[0] == "true";
  shallow_ = lines[1] == "true";
  if (lines[2] == "sha256") id_size_ = ObjectId::kSha256Size;
  head_ = ObjectId::from_hex(lines.back());
  if (head_) lines.pop_back();
  git_directory_ = lines[3];
  for (size_t i = 4; i < lines.size(); ++i) git_directory_ += "\n" + lines[i];
  common_directory_ = hook_variable("GIT_COMMON_DIR").value_or(common_directory_of(git_directory_));
  return {};
}

std::optional<std::string> Repository::hook_variable(const char* name) const {
  const char* value = is_that_of_hooks_ ? std::getenv(name) : nullptr;
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

std::vector<std::string> Repository::object_directories() const {
  std::vector<std::string> directories = {
      hook_variable("GIT_OBJECT_DIRECTORY").value_or(common_directory_ + "/objects")};
  const std::string alternates = hook_variable("GIT_ALTERNATE_OBJECT_DIRECTORIES").value_or("");
  for (const std::string_view directory : split(alternates, ':')) directories.emplace_back(directory);
  return directories;
}

void Repository::forget_variable(std::string_view name) {
  std::erase_if(base_.environment, [&](std::string_view variable) { return take_field(variable, '=') == name; });
}

Repository Repository::seen_from(const std::string& git_directory) const {
  Repository other = *this;
  other.base_.arguments.push_back("--git-dir=" + std::filesystem::absolute(git_directory).string());
  return other;
}

Repository Repository::without_alternates() const {
  Repository other = *this;
  other.forget_variable("GIT_ALTERNATE_OBJECT_DIRECTORIES");
  return other;
}

Repository Repository::within(const Allowance& allowance) const {
  Repository confined = *this;
  confined.base_.allowance = allowance;
  return confined;
}

Result<std::unique_ptr<Process>> Repository::start(const std::vector<std::string>& arguments, std::string input) const {
  Command command = base_;
  command.arguments.insert(command.arguments.end(), arguments.begin(), arguments.end());
  command.input = std::move(input);
  return Process::start(std::move(command), *stop_);
}

Result<std::string> Repository::for_each_record(const std::vector<std::string>& arguments, char delimiter,
                                                const std::function<void(std::string_view)>& visit,
                                                std::string input) const {
  const auto started = start(arguments, std::move(input));
  if (!started) return started.error();
  Process& process = **started;
  for (std::string record; process.read_record(delimiter, record);) visit(record);
  if (auto finished = process.finish(); !finished) return finished.error();
  return process.diagnostics();
}

}  // namespace uscan::git
