#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "reader.h"

namespace uscan::records {

struct JsonEvent {
  enum class Kind : uint8_t { none, open, close, string };

  Kind kind = Kind::none;
  size_t used = 0;
  // These are valid until the next event.
  std::string_view key;     // Of what opens or of the string. Empty in an array.
  std::string_view stored;  // The string between its quotes.
  std::string_view value;
};

// JSON from any key on, with no memory of its depth. A library's parser needs the document from its start, holds each
// string whole and stops at the first fault.
class JsonEvents {
 public:
  JsonEvent next(const View& view);

 private:
  std::string key_;
  bool has_key_ = false;
  bool is_in_long_string_ = false;
  std::string scratch_;
};

}  // namespace uscan::records
