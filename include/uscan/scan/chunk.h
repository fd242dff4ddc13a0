#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "uscan/base/buffer_pool.h"
#include "uscan/base/count_budget.h"
#include "uscan/base/unicode.h"
#include "uscan/model/events.h"

namespace uscan::scan {

// What is left when nothing more can be unpacked: an item itself, or a member of one.
struct Leaf {
  const model::Provenance& provenance;
  std::string_view members;
  TextEncoding encoding;  // As stored. Chunks are always UTF-8.
  model::EventSink& sink;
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
  TextEncoding encoding;
  Buffer buffer;
  Chunk chunk;
};

}  // namespace uscan::scan
