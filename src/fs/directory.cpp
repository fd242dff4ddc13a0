#include "uscan/fs/directory.h"

#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace uscan::fs {
namespace {

// linux/magic.h lacks these.
constexpr uint32_t kConfigfsMagic = 0x62656570;
constexpr uint32_t kFusectlMagic = 0x65735543;
constexpr uint32_t kMqueueMagic = 0x19800202;

constexpr auto kPseudoFilesystems = std::to_array<uint32_t>(
    {PROC_SUPER_MAGIC, SYSFS_MAGIC, CGROUP_SUPER_MAGIC, CGROUP2_SUPER_MAGIC, DEBUGFS_MAGIC, TRACEFS_MAGIC,
     SECURITYFS_MAGIC, SELINUX_MAGIC, SMACK_MAGIC, BPF_FS_MAGIC, PSTOREFS_MAGIC, EFIVARFS_MAGIC, DEVPTS_SUPER_MAGIC,
     BINFMTFS_MAGIC, NSFS_MAGIC, kConfigfsMagic, kFusectlMagic, kMqueueMagic});

EntryType type_of(int directory, const dirent64& entry) {
  if (entry.d_type != DT_UNKNOWN) return type_of_mode(DTTOIF(entry.d_type));
  struct stat status {};
  // What cannot be examined is taken for a file, whose reader will name the cause.
  if (::fstatat(directory, entry.d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) return EntryType::file;
  return type_of_mode(status.st_mode);
}

}  // namespace

EntryType type_of_mode(unsigned mode) {
  if (S_ISREG(mode)) return EntryType::file;
  if (S_ISDIR(mode)) return EntryType::directory;
  return S_ISLNK(mode) ? EntryType::link : EntryType::special;
}

std::optional<Entry> DirectoryReader::next() {
  for (;;) {
    if (unread_.empty()) {
      const ssize_t size = ::getdents64(fd_, scratch_.data(), scratch_.size());
      if (size < 0 && errno == EINTR) continue;
      if (size < 0) error_ = errno;
      if (size <= 0) return std::nullopt;
      unread_ = scratch_.first(size);
    }
    const auto& entry = *reinterpret_cast<const dirent64*>(unread_.data());
    unread_ = unread_.subspan(entry.d_reclen);
    const std::string_view name = entry.d_name;
    if (name != "." && name != "..") return Entry{name, type_of(fd_, entry)};
  }
}

bool may_misreport_sizes(int fd) {
  constexpr uint32_t kFuse = 0x65735546;
  struct statfs status {};
  return (::fstatfs(fd, &status) == 0 && static_cast<uint32_t>(status.f_type) == kFuse) || is_pseudo_filesystem(fd);
}

bool is_pseudo_filesystem(int fd) {
  struct statfs status {};
  return ::fstatfs(fd, &status) == 0 &&
         std::ranges::count(kPseudoFilesystems, static_cast<uint32_t>(status.f_type)) > 0;
}

}  // namespace uscan::fs
