#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "uscan/base/byte_source.h"
#include "uscan/base/failure.h"
#include "uscan/base/stop_flag.h"
#include "uscan/unpack/content.h"

namespace uscan::unpack {

// How much of an input decides what it is.
inline constexpr size_t kSniffSize = size_t{8} << 10;

// `head` is the start of an input: kSniffSize bytes or more, or all of it. Runs on every file, so it is cheap.
Content sniff(std::string_view head);

// A hint only: content decides.
bool is_named_like_archive(std::string_view name);

struct Limits {
  bool open_archives = true;  // Off, documents are still read.
  unsigned max_depth = 8;
  std::optional<uint64_t> max_expanded_size;  // Default: the larger of 1G and 200 times the input's size.
};

// Receives what an input holds. `members` is "" for the input itself, else like "!a.jar!b.txt".
class Visitor {
 public:
  virtual ~Visitor() = default;

  // Text or binary content, from its first byte. The visitor may leave it unread. If reading it fails the visitor
  // stays silent: the failure comes through failed(), once.
  virtual void leaf(std::string_view members, Content content, ByteSource& bytes) = 0;
  virtual void skipped(std::string_view members, SkipReason reason) = 0;
  virtual void failed(std::string_view members, const Failure& failure) = 0;
};

// Opens `source` and everything inside it, depth first, on the calling thread.
void unpack(ByteSource& source, const Limits& limits, const StopFlag& stop, Visitor& visitor);

}  // namespace uscan::unpack
