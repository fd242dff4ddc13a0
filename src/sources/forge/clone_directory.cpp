#include "forge/clone_directory.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>

#include "uscan/base/descriptor.h"
#include "uscan/net/environment.h"
#include "uscan/sources/targets.h"

namespace uscan::sources {
namespace {

// A git that was just killed may still be making a file.
constexpr int kRemovalRounds = 10;
constexpr int kMillisecondsBetweenRounds = 5;

// Not the CloneDirectory's own string, which may be freed while a signal handler reads it.
std::array<char, PATH_MAX> directory_to_abandon;
std::atomic<bool> has_directory{false};
std::atomic<bool> is_abandoned{false};
std::array<std::atomic<pid_t>, kMostClonesUnderWay> running_groups;

// std::filesystem would allocate. Returns whether the entry is gone.
bool remove_entry(int parent, const char* name) {
  if (::unlinkat(parent, name, 0) == 0 || errno == ENOENT) return true;
  const Descriptor directory(::openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  alignas(dirent64) std::array<char, 1024> entries;
  for (ssize_t size = 0; directory && (size = ::getdents64(directory.get(), entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries.data() + at);
      const std::string_view inner = entry->d_name;
      if (inner != "." && inner != "..") remove_entry(directory.get(), inner.data());
      at += entry->d_reclen;
    }
  }
  return ::unlinkat(parent, name, AT_REMOVEDIR) == 0;
}

}  // namespace

Result<std::unique_ptr<CloneDirectory>> CloneDirectory::create() {
  const std::string chosen = net::first_variable({"TMPDIR"});
  const std::string parent = chosen.empty() ? "/tmp" : chosen;
  std::string path = parent + "/uscan-XXXXXX";
  if (::mkdtemp(path.data()) == nullptr) {
    return Error{"cannot make a folder for clones in " + parent + ": " + errno_message(errno) + "; TMPDIR moves it"};
  }
  directory_to_abandon[path.copy(directory_to_abandon.data(), directory_to_abandon.size() - 1)] = '\0';
  has_directory = true;
  return std::unique_ptr<CloneDirectory>(new CloneDirectory(std::move(path)));
}

CloneDirectory::~CloneDirectory() {
  remove_tree(path_.c_str());
  has_directory = false;
}

RunningClone::RunningClone(pid_t group) {
  for (std::atomic<pid_t>& slot : running_groups) {
    pid_t none = 0;
    if (slot_ == nullptr && slot.compare_exchange_strong(none, group)) slot_ = &slot;
  }
  if (is_abandoned) ::kill(-group, SIGKILL);
}

RunningClone::~RunningClone() {
  if (slot_ != nullptr) *slot_ = 0;
}

void remove_tree(const char* path) {
  for (int round = 0; round < kRemovalRounds && !remove_entry(AT_FDCWD, path); ++round) {
    ::poll(nullptr, 0, kMillisecondsBetweenRounds);
  }
}

void abandon_clones() {
  is_abandoned = true;
  for (const std::atomic<pid_t>& slot : running_groups) {
    if (const pid_t group = slot; group != 0) ::kill(-group, SIGKILL);
  }
  if (has_directory) remove_tree(directory_to_abandon.data());
}

}  // namespace uscan::sources
