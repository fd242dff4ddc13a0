#include "uscan/detect/password_detector.h"

#include <algorithm>

#include "finders.h"

namespace uscan::detect {
namespace {

using namespace passwords;

void follow(Search& search, std::span<const Finder> finders, std::span<const Hit> hits) {
  size_t last_name_end = 0;
  for (const Hit& hit : hits) {
    const Finder find = finders[hit.literal];
    // One name may hold several triggers.
    if (find != find_name) {
      find(search, hit.offset);
    } else if (hit.offset >= last_name_end) {
      last_name_end = find_name_around(search, hit.offset);
    }
  }
}

}  // namespace

struct PasswordDetector::State {
  RulesByKind rules{};
};

PasswordDetector::PasswordDetector(const rules::RuleSet& rules) : state_(std::make_unique<State>()) {
  for (const rules::Rule& rule : rules.rules) {
    if (rule.anchor != rules::Anchor::detector) continue;
    const auto* id = std::find(kKindIds.begin(), kKindIds.end(), rule.id);
    if (id != kKindIds.end()) state_->rules[id - kKindIds.begin()] = &rule;
  }
}

PasswordDetector::~PasswordDetector() = default;

std::span<const Literal> PasswordDetector::literals() { return kMainLiterals; }

void PasswordDetector::find(const Text& text, std::span<const Hit> hits, std::vector<Match>& out) const {
  Search search(text, state_->rules, out);
  find_by_file_name(search);
  for (const Field& field : text.fields) find_in_field(search, field);
  follow(search, kMainFinders, hits);
  if (!search.file.may_be_script) return;
  static const Prefilter prefilter(kScriptLiterals);
  Candidates candidates;
  prefilter.find(text.bytes, candidates);
  follow(search, kScriptFinders, candidates.hits);
}

}  // namespace uscan::detect
