#include "uscan/cli/arguments.h"

#include <fmt/core.h>

#include <algorithm>

#include "uscan/base/fields.h"
#include "uscan/cli/tokens.h"
#include "uscan/cli/triage_flags.h"

namespace uscan::cli {
namespace {

// At most one flag of each set may be given.
constexpr std::string_view kExclusiveSets[] = {
    "git-history git-range git-staged git-push",
    "config gitleaks-config",
    "list-rules check-rules doctor generate",
};

template <typename Range>
bool contains(const Range& range, std::string_view wanted) {
  return std::find(range.begin(), range.end(), wanted) != range.end();
}

Result<> apply_value(const Flag& flag, std::string_view value, Settings& settings) {
  const auto choices = flag.choices();
  if (!choices.empty() && !contains(choices, value)) return Error{fmt::format("expected {}", flag.value)};
  if (flag.takes_value() && value.empty()) return Error{fmt::format("expected {}", flag.value)};
  return flag.apply(settings, value);
}

Result<> check_exclusive(const std::vector<FlagUse>& uses) {
  for (const std::string_view set : kExclusiveSets) {
    const auto names = split(set, ' ');
    const Flag* first = nullptr;
    for (const FlagUse& use : uses) {
      if (!contains(names, use.flag->name)) continue;
      if (first != nullptr) return Error{fmt::format("--{} cannot be used with --{}", first->name, use.flag->name)};
      first = use.flag;
    }
  }
  return {};
}

Result<> check_inputs(const Settings& settings) {
  const auto& paths = settings.scan.paths;
  const auto stdin_uses = std::count(paths.begin(), paths.end(), "-") + (settings.files_from == "-" ? 1 : 0);
  if (settings.scan.git == scan::GitMode::push && stdin_uses > 0)
    return Error{"--git-push needs standard input for itself"};
  if (stdin_uses > 1) return Error{"standard input (-) can be read only once, as a PATH or for --files-from"};
  if (contains(paths, "")) return Error{"a PATH is empty"};
  if (settings.null_separated && !settings.files_from) return Error{"-0 (--null) needs --files-from"};
  if (settings.scan.git != scan::GitMode::off && contains(paths, "-")) {
    return Error{"--git-history, --git-range and --git-staged read a repository, not standard input"};
  }
  return {};
}

}  // namespace

Result<Settings> parse_arguments(std::vector<std::string> words) {
  auto tokens = tokenize(std::move(words));
  if (!tokens) return tokens.error();
  if (auto checked = check_exclusive(tokens->flags); !checked) return checked.error();

  Settings settings;
  for (const FlagUse& use : tokens->flags) {
    for (const std::string& value : use.values) {
      const auto applied = apply_value(*use.flag, value, settings);
      if (!applied) return Error{fmt::format("--{} '{}': {}", use.flag->name, value, applied.error().message)};
    }
  }
  // A baseline that is made twice should have the same bytes.
  if (settings.output && *settings.output != "-") settings.report.sort = true;
  settings.scan.paths = std::move(tokens->paths);
  if (auto settled = settle_triage_flags(tokens->flags, settings); !settled) return settled.error();
  if (settings.scan.paths.empty() && !settings.files_from) settings.scan.paths = {"."};
  if (auto checked = check_inputs(settings); !checked) return checked.error();
  return settings;
}

}  // namespace uscan::cli
