#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "uscan/base/result.h"
#include "uscan/cli/console.h"
#include "uscan/cli/settings.h"
#include "uscan/rules/rule.h"
#include "uscan/sources/project_loader.h"

namespace uscan::cli {

inline constexpr std::string_view kBaselineName = ".uscan-baseline.jsonl";

bool is_own_output(const std::string& path, const Settings& settings);

// Fills in the configuration, baseline and ignore file that no flag named, from the project root of the first PATH.
// A baseline among `settings.scan.own_outputs` is passed over: it is being made anew, and must list every finding.
// A remote PATH has none to give. With --trust-remote-config this notes which files each remote repository may supply.
void discover_project_files(Settings& settings);

// Loads the selected rules, and names the configuration and any doubts about it on the console.
Result<rules::RuleSet> load_selected_rules(const Settings& settings, Console& console);

// Puts a remote repository's own files in the place of the run's, for that repository alone.
class RemoteProjects final : public sources::ProjectLoader {
 public:
  // `next` is the stage after triage. It must have finished with its findings before this goes.
  RemoteProjects(const Settings& settings, const rules::RuleSet& rules, model::EventSink& next)
      : settings_(settings), rules_(rules), next_(next) {}

  Result<sources::Project> load(const std::string& directory, std::vector<std::string>& warnings) override;

 private:
  const Settings& settings_;
  const rules::RuleSet& rules_;
  model::EventSink& next_;
  std::deque<rules::RuleSet> own_rules_;  // Findings point to them.
};

}  // namespace uscan::cli
