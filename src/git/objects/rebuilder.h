#pragma once

#include <vector>

#include "held_bytes.h"
#include "inflate.h"
#include "uscan/base/stop_flag.h"
#include "uscan/git/object.h"
#include "uscan/git/pack.h"

namespace uscan::git {

inline constexpr std::string_view kEndlessBases = "is a delta whose bases never end";

// Turns the entries of packs into objects. One per thread. A failure with the reason `read` is no fault of the pack.
class Rebuilder {
 public:
  Rebuilder(MemoryInUse& in_use, const StopFlag& stop) : in_use_(in_use), stop_(stop) {}

  // What the entry's stream holds: a whole object, or a delta.
  Result<HeldBytes, Failure> inflate(const PackEntry& entry);

  // The size of what apply() would give.
  Result<uint64_t, Failure> result_size(const PackEntry& entry, const HeldBytes& delta, const HeldBytes& base);
  Result<HeldBytes, Failure> apply(const PackEntry& entry, const HeldBytes& delta, const HeldBytes& base);

  // Those of the last delta applied.
  std::span<const Copy> copies() const { return copies_; }

 private:
  Result<HeldBytes, Failure> inflate_to_file(const PackEntry& entry);

  MemoryInUse& in_use_;
  const StopFlag& stop_;
  Inflater inflater_;
  std::vector<Copy> copies_;
};

// Whether a whole object is better streamed than held, if no delta needs it.
bool is_large(const PackEntry& entry);

std::unique_ptr<InflatingSource> stream_of(const PackEntry& entry);

Object object_of(ObjectType type, const HeldBytes& bytes, HeldSource& content);

}  // namespace uscan::git
