#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "uscan/base/byte_source.h"
#include "uscan/scan/chunk_scanner.h"
#include "uscan/scan/context.h"
#include "uscan/unpack/unpack.h"

namespace uscan::scan {

// One thing that a source yields: a file, a stream, a blob.
struct Item {
  const model::Provenance& provenance;
  ByteSource& bytes;  // Not touched if the item is skipped, so it may put off opening until its first read.
  std::optional<uint64_t> size;
  std::string_view
      content_id;  // Says what kind of id it is too. If given, a cache remembers the item when it is clean.
};

// The one path from bytes to findings: classify, unpack, chunk, scan, locate. One per thread; holds at most one
// reserved buffer.
//
// Events go to the sink given. Chunks may be handed to the CPU pool only if that is the context's own sink; any other
// has all its events when the call returns.
class ItemScanner {
 public:
  ItemScanner(Context& context, model::Tally& tally) : context_(context), tally_(tally), chunk_scanner_(context) {}

  // Each counts an item, and how it ended. A failure after a stop gets no event.
  void scan(const Item& item, model::EventSink& sink);
  void fail(const model::Location& location, const Failure& failure, model::EventSink& sink);

  // The rest is for the readers of files, which were counted when the walk met them.

  // Scans all that `bytes` holds, archives included, and counts how it ended. `reported` is how far an earlier reading
  // of its text got.
  void unpack(const model::Provenance& provenance, ByteSource& bytes, model::EventSink& sink,
              std::optional<uint64_t> reported = std::nullopt, const std::optional<cache::Key>& key = std::nullopt);

  // All of a UTF-8 leaf that fits a buffer. `permit` lasts until it is scanned.
  void scan_whole(const Leaf& leaf, std::string_view bytes, CountBudget::Permit* permit);

  void count_failure(const model::Location& location, const Failure& failure, model::EventSink& sink);

  model::Tally& tally() { return tally_; }
  ChunkScanner& chunk_scanner() { return chunk_scanner_; }

 private:
  class LeafVisitor;

  Buffer& buffer();
  void scan_text(const Leaf& leaf, size_t head_size, ByteSource& rest);

  Context& context_;
  model::Tally& tally_;
  ChunkScanner chunk_scanner_;
  Buffer buffer_;
};

}  // namespace uscan::scan
