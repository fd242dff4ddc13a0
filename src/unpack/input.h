#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "budget.h"
#include "uscan/base/byte_source.h"

namespace uscan::unpack {

// Where a stream's bytes come from, which decides how they count against the budget.
enum class Origin : uint8_t {
  outermost,
  expanded,  // Produced here: counted.
  counted,   // Part of a stream that is accounted for already.
};

// A source with look-ahead, a budget and a memory of how it failed. Reading simply stops at a failure, so a format
// reader treats it like any early end and the real cause is reported by the layer that owns the input.
class Input final : public ByteSource {
 public:
  Input(ByteSource& source, Budget& budget, Origin origin) : source_(source), budget_(budget), origin_(origin) {}

  ReadResult read(std::span<char> into) override;
  std::optional<uint64_t> seekable_size() const override { return source_.seekable_size(); }
  ReadResult read_at(uint64_t offset, std::span<char> into) override;

  // At least `size` bytes, unless the input ends first. Valid until the next call that reads.
  std::string_view peek(size_t size);
  // The same, but for a reader that needs those bytes: falling short counts as running into the failure.
  std::string_view need(size_t size);
  void consume(size_t size) { begin_ += size; }

  // Whether there were that many bytes.
  bool skip(uint64_t size);
  // The same, but a file is not read on the way.
  void jump(uint64_t size);
  // Whether anything follows the zeros.
  bool skip_zeros();
  // Moves to the next occurrence of `magic`, if there is one.
  bool skip_to(std::string_view magic);

  // Reads in large pieces from now on. Until then only the head is buffered and the rest goes straight to the reader.
  void read_in_bulk() { read_size_ = size_t{64} << 10; }

  uint64_t position() const { return fetched_ - (end_ - begin_); }
  Origin origin() const { return origin_; }
  Budget& budget() const { return budget_; }

  const std::optional<Failure>& failure() const { return failure_; }
  // Whether a reader came to the failure, as opposed to the look-ahead only.
  bool ran_into_failure() const { return ran_into_failure_; }

 private:
  size_t fetch(std::span<char> into);
  void make_room(size_t size);

  ByteSource& source_;
  Budget& budget_;
  Origin origin_;
  std::unique_ptr<char[]> buffer_;
  size_t capacity_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
  size_t read_size_ = kSniffSize;
  uint64_t fetched_ = 0;
  bool ended_ = false;
  bool has_jumped_ = false;
  bool ran_into_failure_ = false;
  std::optional<Failure> failure_;
};

// The next `size` bytes of an input. It fails if they are not all there.
class Part final : public ByteSource {
 public:
  Part(Input& input, uint64_t size) : input_(input), left_(size) {}
  ReadResult read(std::span<char> into) override;

 private:
  Input& input_;
  uint64_t left_;
};

// A source from where it stands. Its offsets would count from further back.
class Unseekable final : public ByteSource {
 public:
  explicit Unseekable(ByteSource& source) : source_(source) {}
  ReadResult read(std::span<char> into) override { return source_.read(into); }

 private:
  ByteSource& source_;
};

// A range of a seekable source.
class Range final : public ByteSource {
 public:
  Range(ByteSource& whole, uint64_t begin, uint64_t end)
      : whole_(whole), begin_(begin), position_(begin), end_(std::max(begin, end)) {}
  ReadResult read(std::span<char> into) override;
  std::optional<uint64_t> seekable_size() const override { return end_ - begin_; }
  ReadResult read_at(uint64_t offset, std::span<char> into) override;

 private:
  ByteSource& whole_;
  uint64_t begin_;
  uint64_t position_;
  uint64_t end_;
};

// As much of that range of a seekable source as can be read.
std::string read_range(ByteSource& whole, uint64_t offset, size_t size);

}  // namespace uscan::unpack
