#pragma once

#include <cstdint>
#include <optional>

#include "uscan/base/unicode.h"
#include "uscan/model/position.h"

namespace uscan::unpack {

// What some bytes are. All but the last two can be a leaf.
enum class Kind : uint8_t {
  text,
  mail,       // Text that may be quoted-printable.
  folded,     // Text whose long lines are cut, and go on after a blank.
  rich_text,  // RTF.
  data,       // Strings in the clear, among other bytes.
  program,    // What a compiled program holds besides its code.
  binary,     // Media, or no known format.
  archive,
  document,
};

// A value in a text that a leaf was decoded from.
struct EncodedRun {
  model::Position begin;
  model::Position end;
};

// How a leaf is to be read, and where it lies.
struct Content {
  Kind kind = Kind::text;
  TextEncoding encoding = TextEncoding::utf8;
  uint8_t bom_size = 0;
  bool is_plain = false;      // Known to hold no NUL, which saves looking.
  bool is_sequel = false;     // An earlier leaf had this path, so the rules on names are done.
  uint8_t base64_layers = 0;  // Removed on the way here.
  model::Position start;      // Of its first byte, in the file or member.
  // Where the leaf has no path of its own, its findings are placed at the run that it came from.
  std::optional<EncodedRun> encoded_run;

  bool is_text() const {
    return kind == Kind::text || kind == Kind::mail || kind == Kind::folded || kind == Kind::rich_text;
  }
};

}  // namespace uscan::unpack
