#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../matching/candidate.h"

// The strings among bytes that are not all text.
namespace uscan::detect {

// A copy of `bytes` in which each NUL is a line end, so that offsets stay as they are. For data, so is every other
// byte that text would not have.
std::string_view with_line_ends(std::string_view bytes, Medium medium, std::string& copy);

// Picks runs of ASCII out of some bytes, and gives them back as lines.
class StringPicker {
 public:
  enum class Width : uint8_t {
    narrow = 1,  // Only those long enough to hold a token, all in one part.
    wide = 2,    // UTF-16. Those that lie close together make a part, since one may name the next.
  };

  // `bytes` must stay unchanged until next() has returned nothing.
  void start(std::string_view bytes, Width width);

  // Valid until the next call.
  std::optional<std::string_view> next();

  // Turns a match in the current part into one in the bytes.
  void restore(Match& match) const;

 private:
  struct Line {
    uint32_t in_part;
    uint32_t in_bytes;
  };

  Span find_narrow(size_t from) const;
  Span find_wide(size_t from) const;
  Span find(size_t from) const { return width_ == Width::narrow ? find_narrow(from) : find_wide(from); }
  void append(Span run);
  void move_to_bytes(size_t& begin, size_t& end) const;

  std::string_view bytes_;
  Width width_ = Width::narrow;
  Span next_run_;  // Empty at the end.
  std::string part_;
  std::vector<Line> lines_;
};

}  // namespace uscan::detect
