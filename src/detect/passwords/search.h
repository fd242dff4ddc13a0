#pragma once

#include <array>
#include <optional>
#include <vector>

#include "evidence.h"
#include "file_kind.h"
#include "haystack.h"
#include "kinds.h"
#include "uscan/detect/match.h"

namespace uscan::detect::passwords {

// Null where a kind is not to be reported.
using RulesByKind = std::array<const rules::Rule*, kKindIds.size()>;

// A value that stands where a secret could.
struct Clue {
  Span name;  // Or whatever else introduced the value.
  Span value;
  Meaning meaning;
  Footing footing = Footing::plain;
  std::optional<Kind> kind;  // Without one, the name and the surroundings choose it.
};

// One search of one text. Finders offer it clues. It gathers the rest of the evidence, has it weighed, and turns the
// convincing clues into matches.
class Search {
 public:
  Search(const Text& input, const RulesByKind& rules, std::vector<Match>& out)
      : text(input.bytes), file(kind_of_file(input.path)), path_(input.path), rules_(rules), out_(out) {}

  void offer(const Clue& clue) { offer(clue, text[clue.value]); }
  // For a value that is judged by what it decodes to.
  void offer(const Clue& clue, std::string_view plain);
  // For a value whose shape the finder knows better.
  void offer(const Clue& clue, Shape shape);
  // For a value that a record reader has named. The text round it is other records, and says nothing about it.
  void offer(const Field& field, Shape shape, Meaning meaning, Kind kind);

  const Haystack text;
  const FileKind file;

 private:
  Purpose purpose();
  Hints hints_of_place(const Clue& clue, Shape shape);
  std::optional<rules::Confidence> weigh(Shape shape, Meaning meaning);
  void report(Kind kind, rules::Confidence confidence, const Clue& clue, std::string_view secret);

  std::string_view path_;
  std::optional<Purpose> purpose_;  // Worked out on first use: most files never need it.
  const RulesByKind& rules_;
  std::vector<Match>& out_;
};

}  // namespace uscan::detect::passwords
