#pragma once

#include <memory>
#include <span>
#include <vector>

#include "uscan/detect/match.h"
#include "uscan/detect/prefilter.h"
#include "uscan/rules/rule.h"

namespace uscan::detect {

// Whether a Field of that name could ever be reported. Readers ask once for each column, and leave the others out.
bool may_hold_credential(std::string_view name, RecordKind record);

// Finds what has no prefix by where it stands: serves the rules whose anchor is `detector`. Immutable.
class PasswordDetector {
 public:
  // `rules` must outlive the detector. An id that it lacks is never reported.
  explicit PasswordDetector(const rules::RuleSet& rules);
  ~PasswordDetector();

  // What the prefilter must look for on the detector's behalf.
  static std::span<const Literal> literals();

  // Appends the matches in `text`. `hits` are in order of offset and index literals(). Matches may overlap.
  void find(const Text& text, std::span<const Hit> hits, std::vector<Match>& out) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace uscan::detect
