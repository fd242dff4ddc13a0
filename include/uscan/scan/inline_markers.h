#pragma once

#include <string_view>
#include <vector>

#include "uscan/detect/match.h"

namespace uscan::scan {

// The comments of one text that accept a finding. A marker reaches no farther than kMaxContextDistance.
class InlineMarkers {
 public:
  explicit InlineMarkers(std::string_view text) : text_(text) {}

  // Call it in the order of the matches.
  bool cover(const detect::Match& match);

 private:
  struct Marker {
    size_t begin;
    size_t end;
  };

  void search_around(const detect::Match& match);
  bool is_one_line(size_t begin, size_t end) const;
  bool is_on_its_line(const detect::Match& match) const;
  bool is_on_line_above(const detect::Match& match) const;

  std::string_view text_;
  size_t searched_ = 0;  // No stem before this offset is sought again.
  std::vector<Marker> this_line_;
  std::vector<Marker> next_line_;
};

}  // namespace uscan::scan
