#include "uscan/triage/allowlists.h"

#include <algorithm>
#include <mutex>

#include "uscan/base/ascii.h"
#include "uscan/rules/pattern.h"

namespace uscan::triage {
namespace {

// Loading the rules refuses a bad regex. Were one to get here, leaving it out would hide nothing.
std::vector<rules::Pattern> compile_each(const std::vector<std::string>& regexes) {
  std::vector<rules::Pattern> patterns;
  for (const std::string& regex : regexes) {
    if (Result<rules::Pattern> pattern = rules::Pattern::compile(regex)) patterns.push_back(std::move(*pattern));
  }
  return patterns;
}

bool any_found_in(const std::vector<rules::Pattern>& patterns, std::string_view text) {
  return !text.empty() && std::any_of(patterns.begin(), patterns.end(),
                                      [&](const rules::Pattern& pattern) { return pattern.found_in(text); });
}

// What the reported path has before the project root: "" or, say, "/builds/app/".
std::string_view above_root(const model::Finding& finding) {
  const std::string_view file = finding.file;
  if (!file.ends_with(finding.project_file)) return "";
  return file.substr(0, file.size() - finding.project_file.size());
}

bool at_same_path(const model::Finding& a, const model::Finding& b) {
  return a.file == b.file && a.project_file == b.project_file && a.members == b.members;
}

}  // namespace

class Allowlists::List {
 public:
  explicit List(const rules::Allowlist& source) : source_(source) {}

  // gitleaks sees the path as it was typed, and patterns depend on that. But one that matches the part above the
  // project root would hide a whole checkout for where it lies.
  bool matches_path(const model::Finding& finding) const {
    if (source_.paths.empty()) return false;
    if (matches_name(finding.project_file + finding.members)) return true;
    const std::string_view above = above_root(finding);
    if (above.empty()) return false;
    const std::string typed = finding.path();
    const std::vector<rules::Pattern>& patterns = compiled().paths;
    return std::any_of(patterns.begin(), patterns.end(), [&](const rules::Pattern& pattern) {
      return pattern.found_in(typed) && !pattern.found_in(above);
    });
  }

  // In gitleaks a global list prunes the walk, so a pattern that names a directory or an archive covers all that is
  // in it. It also sees an archive's members by their own names.
  bool matches_path_or_container(const model::Finding& finding) const {
    if (source_.paths.empty()) return false;
    if (matches_path(finding)) return true;
    const std::string_view file = finding.project_file;
    if (!finding.members.empty()) {
      const std::string_view members = std::string_view(finding.members).substr(1);
      if (matches_name(file) || matches_name(members.substr(0, members.find('!')))) return true;
    }
    for (size_t slash = file.find('/'); slash != std::string_view::npos; slash = file.find('/', slash + 1)) {
      if (matches_name(file.substr(0, slash))) return true;
    }
    return false;
  }

  bool accepts(const model::Finding& finding, bool path_matches) const {
    if (!source_.needs_all)
      return path_matches || lists_commit(finding) || matches_text(finding) || holds_stopword(finding);
    const bool has_criteria =
        !source_.paths.empty() || !source_.commits.empty() || !source_.regexes.empty() || !source_.stopwords.empty();
    return has_criteria && (source_.paths.empty() || path_matches) &&
           (source_.commits.empty() || lists_commit(finding)) && (source_.regexes.empty() || matches_text(finding)) &&
           (source_.stopwords.empty() || holds_stopword(finding));
  }

 private:
  struct Compiled {
    std::vector<rules::Pattern> paths;
    std::vector<rules::Pattern> regexes;
    std::vector<std::string> stopwords;  // In lower case.
  };

  const Compiled& compiled() const {
    std::call_once(once_, [this] {
      compiled_.paths = compile_each(source_.paths);
      compiled_.regexes = compile_each(source_.regexes);
      for (const std::string& word : source_.stopwords) {
        if (!word.empty()) compiled_.stopwords.push_back(lowered(word));
      }
    });
    return compiled_;
  }

  bool matches_name(std::string_view name) const { return any_found_in(compiled().paths, name); }

  bool lists_commit(const model::Finding& finding) const {
    if (!finding.commit) return false;
    const std::string_view id = finding.commit->id;
    return std::any_of(source_.commits.begin(), source_.commits.end(),
                       [&](const std::string& listed) { return equal_ignoring_case(trim(listed), id); });
  }

  bool matches_text(const model::Finding& finding) const {
    using Target = rules::Allowlist::Target;
    const Target target = source_.regex_target;
    if (finding.secret_is_masked) return false;
    return any_found_in(compiled().regexes, target == Target::secret  ? finding.secret
                                            : target == Target::match ? finding.match_text
                                                                      : finding.line_text);
  }

  bool holds_stopword(const model::Finding& finding) const {
    const std::vector<std::string>& words = compiled().stopwords;
    if (words.empty() || finding.secret_is_masked) return false;
    const std::string secret = lowered(finding.secret);
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return secret.find(word) != std::string::npos; });
  }

  const rules::Allowlist& source_;
  mutable std::once_flag once_;
  mutable Compiled compiled_;
};

Allowlists::Allowlists(const rules::RuleSet& rules) {
  for (const rules::Allowlist& source : rules.allowlists) global_.push_back(adopt(source));
  for (const rules::Rule& rule : rules.rules) {
    for (const rules::Allowlist& source : rule.allowlists) by_rule_.emplace(&rule, adopt(source));
  }
}

Allowlists::Allowlists(Allowlists&&) noexcept = default;

Allowlists::~Allowlists() = default;

std::unique_ptr<Allowlists::List> Allowlists::adopt(const rules::Allowlist& source) {
  need_match_or_line_ |= !source.regexes.empty() && source.regex_target != rules::Allowlist::Target::secret;
  return std::make_unique<List>(source);
}

bool Allowlists::accept(const model::Finding& finding, PathMemo& memo) const {
  const auto own = by_rule_.equal_range(finding.rule);
  if (global_.empty() && own.first == own.second) return false;
  if (memo.last == nullptr || !at_same_path(*memo.last, finding)) {
    memo = {&finding};
    for (const auto& list : global_) memo.matches.push_back(list->matches_path_or_container(finding));
  }
  for (size_t i = 0; i < global_.size(); ++i) {
    if (global_[i]->accepts(finding, memo.matches[i])) return true;
  }
  return std::any_of(own.first, own.second, [&](const auto& pair) {
    return pair.second->accepts(finding, pair.second->matches_path(finding));
  });
}

}  // namespace uscan::triage
