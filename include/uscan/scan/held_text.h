#pragma once

#include <string>

#include "uscan/scan/chunk.h"

namespace uscan::scan {

// A copy of chunks whose fields only later text can settle, joined into one. Offsets count in the leaf's UTF-8 text.
class HeldText {
 public:
  // `offset` is where the chunk's text starts.
  HeldText(const Chunk& first, size_t offset);

  void append(const Chunk& next, size_t offset);

  size_t offset() const { return offset_; }
  const model::Position& position() const { return position_; }

  // What is held up to `end`, with its context and without fields. Its text starts at offset(). It may own nothing.
  Chunk front(size_t end) const;
  void drop(const Chunk& front, TextEncoding encoding);

 private:
  std::string text_;
  size_t offset_;
  size_t own_begin_;  // These two are in text_.
  size_t own_end_;
  model::Position position_;
};

}  // namespace uscan::scan
