#pragma once

#include <optional>
#include <string_view>

#include "carrier/encoded.h"
#include "layer.h"
#include "spool.h"

namespace uscan::unpack {

// Pieces of a text that need a reading of their own: archives in base64, and narrow text in a UTF-16 file. The text is
// scanned whole all the same, so they are put aside as it passes, and opened once it has ended.
class Asides {
 public:
  Asides(Layer& layer, const Content& carrier);

  // Takes the next `size` bytes of the text, and may look at the rest of `bytes`. `is_plain` spares the search.
  void watch(std::string_view bytes, size_t size, bool is_plain);
  // The text goes on at a later offset.
  void resume_at(uint64_t offset);
  // Of the next byte.
  model::Position position() const { return position_; }

  void open_all();

 private:
  struct Piece {
    uint64_t begin;  // In the spool.
    uint64_t end;
    EncodedRun place;
  };

  void watch_narrow(std::string_view bytes, size_t size);
  void watch_wide(std::string_view bytes, size_t size);
  void pass(std::string_view bytes);
  void begin_piece();
  void append(std::string_view bytes);
  void end_piece();

  Layer& layer_;
  const TextEncoding encoding_;
  model::Position position_;
  std::optional<Piece> piece_;
  Base64Value value_;
  std::string decoded_;
  Spool bytes_;
  Spool pieces_;  // Spooled too, since there may be any number.
  std::optional<Failure> failure_;
};

}  // namespace uscan::unpack
