#pragma once

#include <span>
#include <string_view>

#include "uscan/base/copy.h"
#include "uscan/detect/prefilter.h"

namespace uscan::detect {

// What the prefilter finds in all of one text. That depends only on the line it is in, so the survey of another version
// takes over the lines that it copies whole, and reads only the rest:
//
//   text    | copied from the base      |new| copied from the base      |
//   lines   |----|-------|-----|----|---------|------|---|--------|-----|
//   read    |====|                  |=========|                   |=====|
class Survey {
 public:
  // `copies` are of `base`, in order of `to`. Without a base, all is read. `prefilter` must outlive the survey, and
  // `text` the calls of holds() and find().
  Survey(const Prefilter& prefilter, std::string_view text, const Survey* base = nullptr,
         std::span<const Copy> copies = {});

  // Whether `part` is a view into the text, and not merely equal to one.
  bool holds(std::string_view part) const;

  // As Prefilter::find(), for such a part.
  void find(std::string_view part, Candidates& out) const;

  size_t candidate_count() const { return found_.hits.size() + found_.runs.size() + found_.escapes.size(); }
  size_t bytes_taken_over() const { return bytes_taken_over_; }

 private:
  const Prefilter* prefilter_;
  std::string_view text_;
  Candidates found_;
  size_t bytes_taken_over_ = 0;
};

}  // namespace uscan::detect
