#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "uscan/base/byte_reader.h"
#include "uscan/git/object.h"

namespace uscan::git {

// Follows a delta's instructions, each of which copies from the base or inserts bytes of its own.
class DeltaReader {
 public:
  // Replaces the contents of `copies`, as far as next() has come.
  DeltaReader(std::string_view base, std::string_view delta, std::vector<Copy>& copies);

  // The size of the result. Nothing if the delta is for another base.
  std::optional<uint64_t> result_size() const { return result_size_; }

  // The next bytes of the result, which never add up to more than its size. Empty at the end, or at a fault.
  std::string_view next();

  // Once next() is empty: whether all was in order.
  bool is_complete() const { return !reader_.failed() && !malformed_ && produced_ == result_size_; }

 private:
  std::string_view take_copy(uint8_t present);
  void note(const Copy& copy);

  const std::string_view base_;
  ByteReader reader_;
  std::vector<Copy>& copies_;
  std::optional<uint64_t> result_size_;
  uint64_t produced_ = 0;
  bool malformed_ = false;
};

}  // namespace uscan::git
