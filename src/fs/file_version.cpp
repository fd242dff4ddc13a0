#include "uscan/fs/file_version.h"

#include <sys/stat.h>

#include <chrono>
#include <ctime>
#include <type_traits>

namespace uscan::fs {
namespace {

using namespace std::chrono_literals;

static_assert(std::has_unique_object_representations_v<FileVersion>);

// Filesystems stamp files from the coarse clock. One that keeps no fractions, such as FAT, has ticks of two seconds.
bool is_settled(const timespec& changed, const timespec& now) {
  const auto since_epoch = [](const timespec& time) {
    return std::chrono::seconds(time.tv_sec) + std::chrono::duration<long double, std::nano>(time.tv_nsec);
  };
  return since_epoch(changed) + (changed.tv_nsec == 0 ? 2000ms : 10ms) < since_epoch(now);
}

}  // namespace

std::optional<FileVersion> version_of(const FileTask& file) {
  // A stat cannot keep to a policy on links.
  if (file.follow && file.resolve != Resolve::unrestricted) return std::nullopt;
  timespec now{};
  ::clock_gettime(CLOCK_REALTIME_COARSE, &now);
  struct stat status {};
  if (::fstatat(file.directory_fd(), file.name(), &status, file.follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0)
    return std::nullopt;
  if (!S_ISREG(status.st_mode) || !is_settled(status.st_ctim, now)) return std::nullopt;
  return FileVersion{
      FileId::of(status),
      {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec}};
}

}  // namespace uscan::fs
