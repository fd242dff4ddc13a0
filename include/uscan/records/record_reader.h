#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "uscan/records/table.h"

namespace uscan::records {

// How far past a place the text must go, unless it ends, for that place to be read.
inline constexpr size_t kReach = detect::kMaxSecretSize;
// How much of the text before such a place may be looked at again.
inline constexpr size_t kLookBack = size_t{4} << 10;
// No field stays undecided for longer than this much text. Kubernetes stores no object above 1 MiB.
inline constexpr size_t kLongestWait = size_t{2} << 20;

// Finds the fields of one input, whichever records it holds. They do not depend on where the input is cut.
class RecordReader {
 public:
  // `path` must last until the first call of read.
  explicit RecordReader(std::string_view path);
  ~RecordReader();

  // `text` starts at `offset` of the input, and repeats at least the last kReach + kLookBack bytes of the call before.
  void read(std::string_view text, size_t offset, bool is_last);

  // Set if there may be fields from that offset on which only later text can confirm.
  std::optional<size_t> undecided_since() const;

  // The fields that lie wholly in a part of the input, with offsets from its start. Those before it are forgotten.
  Fields fields_in(size_t offset, size_t size);

 private:
  class Lanes;

  std::string_view path_;
  bool has_started_ = false;
  std::unique_ptr<Lanes> lanes_;  // Null for the source of a program.
};

}  // namespace uscan::records
