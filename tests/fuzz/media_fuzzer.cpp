// In every medium, a match lies within the bytes, and after the one before it.
#include <cstdint>
#include <cstdlib>

#include "detect/engine_fixture.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace uscan::detect;
  static EngineFixture engine(uscan::rules::builtin_rules());
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  for (const Medium medium : {Medium::mail, Medium::folded, Medium::rich_text, Medium::data, Medium::program}) {
    size_t last_begin = 0;
    for (const Match& match : engine.scanner().scan({.bytes = bytes, .path = "file", .medium = medium})) {
      if (match.begin < last_begin || match.begin > match.end || match.end > size || match.match_end > size)
        std::abort();
      last_begin = match.begin;
    }
  }
  return 0;
}
