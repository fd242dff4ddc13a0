#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "uscan/base/byte_source.h"
#include "uscan/base/failure.h"
#include "uscan/base/stop_flag.h"
#include "uscan/unpack/content.h"

namespace uscan::unpack {

// How much of an input decides how it is first read.
inline constexpr size_t kSniffSize = size_t{8} << 10;

// `head` is the start of an input: kSniffSize bytes or more, or all of it. Runs on every file, so it is cheap.
Content sniff(std::string_view head);

// False if a text may carry something that only unpack() finds, as told by a control character or by the first 48
// digits of an archive in base64. Plain text, as most is, can be scanned without it. Runs on every byte of that.
bool is_plain_text(std::string_view text);
// How much of the last piece must come again when a text is asked about in pieces.
inline constexpr size_t kPlainTextOverlap = 64;

// A hint only: content decides.
bool is_named_like_archive(std::string_view name);

struct Limits {
  bool open_archives = true;  // Off, documents are still read.
  bool binary = false;        // On, media and unknown bytes are data, and so are programs, code and all.
  unsigned max_depth = 8;
  unsigned max_decode_depth = 3;
  std::optional<uint64_t> max_expanded_size;  // Default: the larger of 1G and 200 times the input's size.
};

// Receives what an input holds. `members` is "" for the input itself, else like "!a.jar!b.txt".
class Visitor {
 public:
  virtual ~Visitor() = default;

  // A leaf's bytes; of a binary one, only the head. The visitor may leave them unread. If reading fails the visitor
  // stays silent: the failure comes through failed(), once.
  virtual void leaf(std::string_view members, Content content, ByteSource& bytes) = 0;
  virtual void skipped(std::string_view members, SkipReason reason) = 0;
  virtual void failed(std::string_view members, const Failure& failure) = 0;
};

// Opens `source` and everything inside it, depth first, on the calling thread. `name` matters only for the few formats
// that have no magic.
void unpack(ByteSource& source, std::string_view name, const Limits& limits, const StopFlag& stop, Visitor& visitor);

}  // namespace uscan::unpack
