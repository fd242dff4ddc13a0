#include "uscan/cli/project_files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>

#include "uscan/base/file_id.h"
#include "uscan/fs/project_root.h"
#include "uscan/sources/remote_target.h"
#include "uscan/triage/triage.h"

namespace uscan::cli {
namespace {

constexpr std::string_view kConfigName = ".uscan.toml";
constexpr std::string_view kGitleaksConfigName = ".gitleaks.toml";
constexpr std::string_view kIgnoreName = ".gitleaksignore";

// Relative to the working directory if it lies there or below, since people will read it.
std::string project_root(const std::string& path) {
  std::string root = fs::find_project_root(path == "-" ? "." : path).root;
  std::array<char, PATH_MAX> buffer{};
  if (::getcwd(buffer.data(), buffer.size()) == nullptr) return root;
  const std::string here = buffer.data();
  if (root == here) return "";
  return root.starts_with(here + "/") ? root.substr(here.size() + 1) : root;
}

// Whatever has the name counts, so that a FIFO or a dangling link is refused by its reader and not overlooked.
std::optional<std::string> find_file(const std::string& root, std::string_view name) {
  std::string path = fs::join_path(root, name);
  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0) return std::nullopt;
  return path;
}

std::optional<rules::ConfigFile> find_config(const std::string& root) {
  if (auto path = find_file(root, kConfigName)) return rules::ConfigFile{*path, rules::Dialect::uscan};
  if (auto path = find_file(root, kGitleaksConfigName)) return rules::ConfigFile{*path, rules::Dialect::gitleaks};
  return std::nullopt;
}

// What a flag names outranks a repository's own file, as it does on disk.
std::vector<std::string> files_that_no_flag_names(const Settings& settings) {
  std::vector<std::string> names;
  if (!settings.rules.config) names = {std::string(kConfigName), std::string(kGitleaksConfigName)};
  if (!settings.triage.baseline) names.emplace_back(kBaselineName);
  names.emplace_back(kIgnoreName);
  return names;
}

}  // namespace

bool is_own_output(const std::string& path, const Settings& settings) {
  const auto& files = settings.scan.own_outputs;
  return std::find(files.begin(), files.end(), FileId::at(path)) != files.end();
}

void discover_project_files(Settings& settings) {
  if (!settings.trust_tree) return;
  if (settings.scan.remote.trust_config) settings.scan.remote.trusted_files = files_that_no_flag_names(settings);
  const std::string first =
      settings.scan.project.value_or(settings.scan.paths.empty() ? "." : settings.scan.paths.front());
  if (sources::is_remote(first)) return;
  const std::string root = project_root(first);
  if (!settings.rules.config) settings.rules.config = find_config(root);
  if (!settings.triage.baseline) {
    const auto baseline = find_file(root, kBaselineName);
    if (baseline && !is_own_output(*baseline, settings)) settings.triage.baseline = baseline;
  }
  settings.triage.gitleaksignore = find_file(root, kIgnoreName);
}

Result<rules::RuleSet> load_selected_rules(const Settings& settings, Console& console) {
  std::vector<std::string> warnings;
  auto rules = rules::load_rules(settings.rules, warnings);
  if (rules && settings.rules.config) console.note("using configuration " + settings.rules.config->path);
  for (const std::string& warning : warnings) console.warning(warning);
  return rules;
}

Result<sources::Project> RemoteProjects::load(const std::string& directory, std::vector<std::string>& warnings) {
  sources::Project project;
  if (const std::optional<rules::ConfigFile> config = find_config(directory)) {
    rules::RuleSelection selection = settings_.rules;
    selection.config = config;
    Result<rules::RuleSet> loaded = rules::load_rules(selection, warnings);
    if (!loaded) return loaded.error();
    project.rules = &own_rules_.emplace_back(std::move(*loaded));
  }
  triage::TriageOptions options = settings_.triage;
  if (auto baseline = find_file(directory, kBaselineName)) options.baseline = baseline;
  if (auto ignore_file = find_file(directory, kIgnoreName)) options.gitleaksignore = ignore_file;
  auto triage = triage::Triage::create(options, project.rules != nullptr ? *project.rules : rules_, next_);
  if (!triage) return triage.error();
  project.sink = std::move(*triage);
  return project;
}

}  // namespace uscan::cli
