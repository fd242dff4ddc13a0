#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "uscan/base/buffer_pool.h"
#include "uscan/base/count_budget.h"
#include "uscan/model/events.h"
#include "uscan/unpack/content.h"

namespace uscan::scan {

// What is left when nothing more can be unpacked: an item itself, or a member of one.
struct Leaf {
  const model::Provenance& provenance;
  std::string_view members;
  unpack::Content content;  // Whatever its encoding, chunks are UTF-8.
  model::EventSink& sink;
  uint64_t reported = 0;  // The findings before this offset were reported by an earlier reading.

  model::Position text_start() const {
    return {content.start.offset + content.bom_size, content.start.line, content.start.column};
  }
};

// A piece of a leaf. It reports the secrets that start in [own_begin, own_end); the rest of its text is context.
struct Chunk {
  std::string_view text;
  size_t own_begin = 0;
  size_t own_end = 0;
  model::Position position;  // Of own_begin.
};

// A chunk for the CPU pool, with all that it needs once its reader has moved on.
struct ChunkTask {
  std::shared_ptr<CountBudget::Permit> permit;
  model::Provenance provenance;
  std::string members;
  unpack::Content content;
  uint64_t reported;
  Buffer buffer;
  Chunk chunk;
};

}  // namespace uscan::scan
