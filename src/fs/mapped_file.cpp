#include "uscan/fs/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "uscan/base/descriptor.h"

namespace uscan::fs {
namespace {

constexpr uint64_t kReadBetweenReleases = uint64_t{16} << 20;

}  // namespace

std::unique_ptr<MappedFile> MappedFile::open(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  return file ? of_descriptor(file.get()) : nullptr;
}

std::unique_ptr<MappedFile> MappedFile::of_descriptor(int fd) {
  struct stat info {};
  if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode)) return nullptr;
  const auto size = static_cast<size_t>(info.st_size);
  void* address = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, fd, 0);
  if (address == MAP_FAILED) return nullptr;
  return std::unique_ptr<MappedFile>(new MappedFile({static_cast<const char*>(address), size}));
}

MappedFile::~MappedFile() { munmap(const_cast<char*>(bytes_.data()), bytes_.size()); }

void MappedFile::note_read(uint64_t size) const {
  const uint64_t before = read_.fetch_add(size, std::memory_order_relaxed);
  if (before / kReadBetweenReleases == (before + size) / kReadBetweenReleases) return;
  madvise(const_cast<char*>(bytes_.data()), bytes_.size(), MADV_DONTNEED);
}

}  // namespace uscan::fs
