#pragma once

#include "uscan/base/byte_source.h"
#include "uscan/base/stop_flag.h"

namespace uscan::fs {

// An open regular file, up to the size that it had when opened (0: unknown). Does not own the descriptor.
class FileBytes final : public ByteSource {
 public:
  FileBytes(int fd, uint64_t size) : fd_(fd), size_(size) {}
  ReadResult read(std::span<char> into) override;
  std::optional<uint64_t> seekable_size() const override;
  ReadResult read_at(uint64_t offset, std::span<char> into) override;

 private:
  int fd_;
  uint64_t size_;
  uint64_t position_ = 0;
};

// Whether a file's last byte is where `size` says.
bool ends_at(int fd, uint64_t size);

// A pipe, a terminal or anything else that is read from where it stands. A stop ends it, even while it is silent.
class StreamBytes final : public ByteSource {
 public:
  StreamBytes(int fd, const StopFlag& stop) : fd_(fd), stop_(stop) {}
  ReadResult read(std::span<char> into) override;

 private:
  int fd_;
  const StopFlag& stop_;
  bool ended_ = false;  // A terminal would wait for more after its end.
};

}  // namespace uscan::fs
