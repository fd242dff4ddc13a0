#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "../matching/candidate.h"

namespace uscan::detect {

// A copy of part of a text in which some pieces are replaced, and the way back from its offsets.
class Rewrite {
 public:
  void start(std::string_view source, size_t begin);

  // In ascending order.
  void replace(Span piece, std::string_view replacement);
  std::string_view finish(size_t end);

  bool has_edits() const { return !edits_.empty(); }

  // Whether a replaced piece overlaps this span of the copy.
  bool changed(Span span) const;

  // Moves a match from the copy to the source, noting `encoding` if its secret was rewritten.
  void restore(Match& match, Encoding encoding) const;

 private:
  struct Edit {
    uint32_t begin;  // In the copy.
    uint32_t end;
    uint32_t source_begin;
    uint32_t source_end;
  };

  std::vector<Edit>::const_iterator first_edit_ending_after(size_t offset) const;
  Span source_of_byte(size_t offset) const;
  void move_to_source(size_t& begin, size_t& end) const;

  std::string_view source_;
  size_t source_begin_ = 0;
  size_t copied_ = 0;
  std::string copy_;
  std::vector<Edit> edits_;
};

}  // namespace uscan::detect
