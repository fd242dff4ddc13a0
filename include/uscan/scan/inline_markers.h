#pragma once

#include <string_view>
#include <vector>

#include "uscan/detect/match.h"

namespace uscan::scan {

// The comments of one text that accept a finding. A marker reaches no farther than kMaxContextDistance.
class InlineMarkers {
 public:
  explicit InlineMarkers(std::string_view text);

  bool cover(const detect::Match& match) const;

 private:
  struct Marker {
    size_t begin;
    size_t end;
  };

  bool is_one_line(size_t begin, size_t end) const;
  bool is_on_its_line(const detect::Match& match) const;
  bool is_on_line_above(const detect::Match& match) const;

  std::string_view text_;
  std::vector<Marker> this_line_;
  std::vector<Marker> next_line_;
};

}  // namespace uscan::scan
