#include "held_bytes.h"

#include <algorithm>
#include <cerrno>

#include "uscan/base/descriptor.h"

namespace uscan::git {
namespace {

constexpr uint64_t kBudget = uint64_t{96} << 20;
constexpr uint64_t kLargestInMemory = uint64_t{24} << 20;
constexpr uint64_t kLargestBeyondBudget = uint64_t{1} << 20;  // Not worth a file, and a thread holds few at a time.
constexpr size_t kWriteSize = size_t{256} << 10;

// Returns 0 or the errno.
int write_pieces(int fd, const std::function<std::string_view()>& next) {
  std::string waiting;
  for (std::string_view piece = next(); !piece.empty(); piece = next()) {
    waiting += piece;
    if (waiting.size() < kWriteSize) continue;
    if (const int error = write_all(fd, waiting)) return error;
    waiting.clear();
  }
  return write_all(fd, waiting);
}

}  // namespace

void HeldBytes::Release::operator()(const char* bytes) const {
  delete[] bytes;
  in_use->fetch_sub(size, std::memory_order_relaxed);
}

std::optional<HeldBytes> HeldBytes::in_memory(uint64_t size, MemoryInUse& in_use) {
  if (size > kLargestInMemory) return std::nullopt;
  const uint64_t total = in_use.fetch_add(size, std::memory_order_relaxed) + size;
  if (total > kBudget && size > kLargestBeyondBudget) {
    in_use.fetch_sub(size, std::memory_order_relaxed);
    return std::nullopt;
  }
  HeldBytes held;
  held.memory_ = {new char[size], Release{&in_use, size}};
  return held;
}

Result<HeldBytes, Failure> HeldBytes::in_file(const std::function<std::string_view()>& next) {
  const auto failed = [](int number) {
    return Failure{ErrorReason::read, "cannot keep it in a temporary file: " + errno_message(number)};
  };
  const Result<Descriptor> file = open_unnamed_temporary();
  if (!file) return Failure{ErrorReason::read, file.error().message};
  if (const int error = write_pieces(file->get(), next)) return failed(error);
  HeldBytes held;
  held.file_ = fs::MappedFile::of_descriptor(file->get());
  if (!held.file_) return failed(errno);
  return held;
}

std::string_view HeldBytes::view() const {
  return file_ ? file_->bytes() : std::string_view(memory_.get(), memory_.get_deleter().size);
}

void HeldBytes::note_read(uint64_t size) const {
  if (file_) file_->note_read(size);
}

ReadResult HeldSource::read(std::span<char> into) {
  const size_t size = *read_at(position_, into);
  position_ += size;
  return size;
}

ReadResult HeldSource::read_at(uint64_t offset, std::span<char> into) {
  const std::string_view all = bytes_.view();
  const size_t size = all.copy(into.data(), into.size(), std::min<uint64_t>(offset, all.size()));
  bytes_.note_read(size);
  return size;
}

}  // namespace uscan::git
