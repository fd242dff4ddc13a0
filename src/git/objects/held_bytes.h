#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "uscan/base/byte_source.h"
#include "uscan/fs/mapped_file.h"

namespace uscan::git {

// How many bytes of objects the threads of one job hold in memory.
using MemoryInUse = std::atomic<uint64_t>;

// An object or a delta, whole and contiguous. It lies in memory as far as a fixed budget allows, and else in a mapped
// temporary file. So neither large objects nor many bases that wait for their deltas make memory grow.
class HeldBytes {
 public:
  // Room to be filled through writable(). Nothing if it would not fit the budget.
  static std::optional<HeldBytes> in_memory(uint64_t size, MemoryInUse& in_use);

  // All that `next` gives before it gives nothing. A failure has the reason `read`.
  static Result<HeldBytes, Failure> in_file(const std::function<std::string_view()>& next);

  std::string_view view() const;
  std::span<char> writable() { return {memory_.get(), memory_.get_deleter().size}; }
  bool is_in_memory() const { return memory_ != nullptr; }
  void note_read(uint64_t size) const;

 private:
  struct Release {
    MemoryInUse* in_use;
    uint64_t size;
    void operator()(const char* bytes) const;
  };

  HeldBytes() = default;

  std::unique_ptr<char, Release> memory_{nullptr, Release{}};
  std::unique_ptr<fs::MappedFile> file_;
};

class HeldSource final : public ByteSource {
 public:
  explicit HeldSource(const HeldBytes& bytes) : bytes_(bytes) {}
  ReadResult read(std::span<char> into) override;
  std::optional<uint64_t> seekable_size() const override { return bytes_.view().size(); }
  ReadResult read_at(uint64_t offset, std::span<char> into) override;

 private:
  const HeldBytes& bytes_;
  uint64_t position_ = 0;
};

}  // namespace uscan::git
