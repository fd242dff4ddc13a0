#include "uscan/fs/descriptor_bytes.h"

#include <poll.h>

#include <cerrno>

#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

constexpr int kStopCheckMilliseconds = 50;

}  // namespace

ReadResult FileBytes::read(std::span<char> into) {
  ReadResult got = read_at(position_, into);
  if (got) position_ += *got;
  return got;
}

std::optional<uint64_t> FileBytes::seekable_size() const { return size_ > 0 ? std::optional(size_) : std::nullopt; }

ReadResult FileBytes::read_at(uint64_t offset, std::span<char> into) {
  if (size_ > 0) into = into.first(std::min<uint64_t>(into.size(), size_ - std::min(offset, size_)));
  const int64_t got = into.empty() ? 0 : fs::read_at(fd_, into, offset);
  if (got < 0) return Failure{ErrorReason::read, errno_message(-got)};
  return static_cast<size_t>(got);
}

bool ends_at(int fd, uint64_t size) {
  char byte = 0;
  return size > 0 && read_at(fd, {&byte, 1}, size - 1) == 1 && read_at(fd, {&byte, 1}, size) == 0;
}

ReadResult StreamBytes::read(std::span<char> into) {
  while (!ended_ && !into.empty() && !stop_.raised()) {
    pollfd watched{.fd = fd_, .events = POLLIN};
    const int ready = ::poll(&watched, 1, kStopCheckMilliseconds);
    if (ready == 0 || (ready < 0 && errno == EINTR)) continue;
    const ssize_t got = ::read(fd_, into.data(), into.size());
    if (got > 0) return static_cast<size_t>(got);
    if (got < 0 && errno != EINTR && errno != EAGAIN) return Failure{ErrorReason::read, errno_message(errno)};
    ended_ = got == 0;
  }
  return size_t{0};
}

}  // namespace uscan::fs
