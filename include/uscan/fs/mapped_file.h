#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace uscan::fs {

// A regular file, mapped for reading. It holds no descriptor. Threads share it.
class MappedFile {
 public:
  // Both give null for what is not a regular file, is empty or cannot be mapped.
  static std::unique_ptr<MappedFile> open(const std::string& path);
  static std::unique_ptr<MappedFile> of_descriptor(int fd);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return bytes_; }

  // Readers tell how much they have read. Every so often the pages are unmapped, which keeps resident memory flat.
  void note_read(uint64_t size) const;

 private:
  explicit MappedFile(std::string_view bytes) : bytes_(bytes) {}

  const std::string_view bytes_;
  mutable std::atomic<uint64_t> read_{0};
};

}  // namespace uscan::fs
