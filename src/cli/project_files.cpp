#include "uscan/cli/project_files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>

#include "uscan/base/file_id.h"
#include "uscan/fs/project_root.h"

namespace uscan::cli {
namespace {

// Relative to the working directory if it lies there or below, since people will read it.
std::string project_root(const std::vector<std::string>& paths) {
  const bool has_path = !paths.empty() && paths.front() != "-";
  std::string root = fs::find_project_root(has_path ? paths.front() : ".").root;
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
  if (auto path = find_file(root, ".uscan.toml")) return rules::ConfigFile{*path, rules::Dialect::uscan};
  if (auto path = find_file(root, ".gitleaks.toml")) return rules::ConfigFile{*path, rules::Dialect::gitleaks};
  return std::nullopt;
}

}  // namespace

bool is_own_output(const std::string& path, const Settings& settings) {
  const auto& files = settings.scan.own_outputs;
  return std::find(files.begin(), files.end(), FileId::at(path)) != files.end();
}

void discover_project_files(Settings& settings) {
  if (!settings.trust_tree) return;
  const std::string root = project_root(settings.scan.paths);
  if (!settings.rules.config) settings.rules.config = find_config(root);
  if (!settings.triage.baseline) {
    const auto baseline = find_file(root, kBaselineName);
    if (baseline && !is_own_output(*baseline, settings)) settings.triage.baseline = baseline;
  }
  settings.triage.gitleaksignore = find_file(root, ".gitleaksignore");
}

Result<rules::RuleSet> load_selected_rules(const Settings& settings, Console& console) {
  std::vector<std::string> warnings;
  auto rules = rules::load_rules(settings.rules, warnings);
  if (rules && settings.rules.config) console.note("using configuration " + settings.rules.config->path);
  for (const std::string& warning : warnings) console.warning(warning);
  return rules;
}

}  // namespace uscan::cli
