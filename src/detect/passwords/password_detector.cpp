#include "uscan/detect/password_detector.h"

#include <algorithm>
#include <unordered_map>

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

// A reader knows a record's quoting, and a finder only guesses it. Of the matches from `first` on, this drops the
// finders' that start where a field's does and spell its secret otherwise. The fields' come last.
void drop_misread(std::vector<Match>& matches, size_t first, size_t first_of_fields) {
  if (first == first_of_fields || first_of_fields == matches.size()) return;
  std::unordered_map<size_t, std::string_view> secrets;
  for (const Match& match : std::span(matches).subspan(first_of_fields)) secrets.emplace(match.begin, match.secret);
  const auto is_misread = [&](const Match& match) {
    const auto field = secrets.find(match.begin);
    return field != secrets.end() && field->second != match.secret;
  };
  const auto end = matches.begin() + static_cast<std::ptrdiff_t>(first_of_fields);
  matches.erase(std::remove_if(matches.begin() + static_cast<std::ptrdiff_t>(first), end, is_misread), end);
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
  const size_t first = out.size();
  Search search(text, state_->rules, out);
  find_by_file_name(search);
  follow(search, kMainFinders, hits);
  if (search.file.may_be_script) {
    static const Prefilter prefilter(kScriptLiterals);
    Candidates candidates;
    prefilter.find(text.bytes, candidates);
    follow(search, kScriptFinders, candidates.hits);
  }
  const size_t first_of_fields = out.size();
  for (const Field& field : text.fields) find_in_field(search, field);
  drop_misread(out, first, first_of_fields);
}

}  // namespace uscan::detect
