#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "uscan/base/buffer_pool.h"
#include "uscan/base/count_budget.h"
#include "uscan/model/events.h"
#include "uscan/records/table.h"
#include "uscan/unpack/content.h"

namespace uscan::scan {

// What is left when nothing more can be unpacked: an item itself, or a member of one.
struct Leaf {
  const model::Provenance& provenance;
  std::string_view members;
  unpack::Content content;  // Whatever its encoding, chunks are UTF-8.
  model::EventSink& sink;
  uint64_t reported = 0;                   // The findings before this offset were reported by an earlier reading.
  std::optional<model::Digest> cache_key;  // Of its item, which a finding spoils.

  bool may_hold_records() const {
    return content.kind != unpack::Kind::program && content.kind != unpack::Kind::binary;
  }
  // Of the member, or else of the item.
  std::string_view name() const { return members.empty() ? std::string_view(provenance.file) : members; }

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
  // Unset if the chunk is a whole leaf: then whoever scans it reads its records too.
  std::optional<records::Fields> fields;
};

// A chunk for the CPU pool, with all that it needs once its reader has moved on.
struct ChunkTask {
  std::shared_ptr<CountBudget::Permit> permit;
  model::Provenance provenance;
  std::string members;
  unpack::Content content;
  uint64_t reported;
  std::optional<model::Digest> cache_key;
  Buffer buffer;
  Chunk chunk;
};

}  // namespace uscan::scan
