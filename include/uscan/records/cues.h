#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "uscan/detect/prefilter.h"

namespace uscan::records {

// Four bytes that may start a record in the middle of a text.
enum class Cue : uint8_t {
  insert,   // iNSERt
  replace,  // rEPLAce
  table,    // CREATE TABLe, <TABLe
  copy,
  secret,  // kind: SECRet
  data,    // dATA:, stringDATA"
  rule,    // |---, +---
  pair,    // kPairSign
};

struct CueHit {
  size_t offset;
  Cue cue;
  bool operator==(const CueHit&) const = default;
};

// The first cue that starts at or after `from` and lies wholly in `text`.
std::optional<CueHit> find_cue(std::string_view text, size_t from, detect::SimdLevel level);

}  // namespace uscan::records
