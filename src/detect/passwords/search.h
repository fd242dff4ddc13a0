#pragma once

#include <array>
#include <optional>
#include <vector>

#include "file_kind.h"
#include "kinds.h"
#include "score.h"
#include "source.h"
#include "uscan/detect/match.h"

namespace uscan::detect::passwords {

// Null where a kind is not to be reported.
using RulesByKind = std::array<const rules::Rule*, kKindIds.size()>;

// A value that stands where a secret could.
struct Clue {
  Span name;  // Or whatever else introduced the value.
  Span value;
  Role role = Role::password;
  Footing footing = Footing::plain;
  std::optional<Kind> kind;  // Without one, the name and the surroundings choose it.
};

// One search of one text. Finders offer it clues, and it turns the convincing ones into matches.
class Search {
 public:
  Search(const Text& input, const RulesByKind& rules, std::vector<Match>& out)
      : text(input.bytes), file(kind_of_file(input.path)), path_(input.path), rules_(rules), out_(out) {}

  void offer(const Clue& clue);
  // For a value whose shape shows only once it is decoded.
  void offer(const Clue& clue, Shape shape);

  // For a value that a record reader has named.
  void offer(const Field& field, Evidence evidence, Kind kind);

  const Source text;
  const FileKind file;

 private:
  std::string_view path_;
  std::optional<Purpose> purpose_;  // Worked out on first use: most files never need it.
  const RulesByKind& rules_;
  std::vector<Match>& out_;
};

}  // namespace uscan::detect::passwords
