#include "uscan/triage/ignore_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "uscan/base/ascii.h"
#include "uscan/base/text_file.h"

namespace uscan::triage {
namespace {

constexpr size_t kMaxFileSize = size_t{16} << 20;
constexpr size_t kMostWarnings = 10;

using rules::kCatchAll;

// The ids under which gitleaks reports a secret whose provider it does not know.
constexpr std::array<std::string_view, 8> kBroadIds = {
    kCatchAll, "curl-auth-header",       "curl-auth-user",        "hashicorp-tf-password",
    "jwt",     "kubernetes-secret-yaml", "nuget-config-password", "private-key"};

// Whether gitleaks may have said `broad_id` of a secret that we report under `rule`. Where both tools have a rule
// for its very format, only that id will do.
bool may_stand_for(std::string_view broad_id, const rules::Rule& rule) {
  if (!rule.in_gitleaks || rule.id == kCatchAll) return true;
  return broad_id == kCatchAll && rule.generic && rule.id != "jwt" && rule.id != "private-key";
}

// Takes ":field" off the end of `text`.
std::optional<std::string_view> take_last_field(std::string_view& text) {
  const size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || colon + 1 == text.size()) return std::nullopt;
  const std::string_view field = text.substr(colon + 1);
  text = text.substr(0, colon);
  return field;
}

// Takes "commit:" off the start of `text`. Colons in file names rule out counting fields.
std::string take_commit(std::string_view& text) {
  const size_t size = text.find(':');
  if ((size != 40 && size != 64) || !std::all_of(text.begin(), text.begin() + size, is_hex)) return "";
  std::string commit = lowered(text.substr(0, size));
  text.remove_prefix(size + 1);
  return commit;
}

}  // namespace

Result<IgnoreFile> IgnoreFile::load(const std::string& path, std::vector<std::string>& warnings) {
  IgnoreFile file;
  size_t bad_lines = 0;
  const Result<> read = for_each_line(path, kMaxFileSize, [&](std::string_view line, size_t number) -> Result<> {
    if (!line.starts_with('#') && !file.add(line) && ++bad_lines <= kMostWarnings)
      warnings.push_back(fmt::format("{}:{}: not [COMMIT:]FILE:RULE:LINE, so it hides nothing", path, number));
    return {};
  });
  if (!read) return read.error();
  if (bad_lines > kMostWarnings) warnings.push_back(fmt::format("{}: {} such lines in all", path, bad_lines));
  return file;
}

bool IgnoreFile::add(std::string_view entry) {
  const std::optional<std::string_view> digits = take_last_field(entry);
  const std::optional<std::string_view> rule = take_last_field(entry);
  if (!digits || !rule) return false;
  uint64_t line = 0;
  const std::from_chars_result parsed = std::from_chars(digits->data(), digits->data() + digits->size(), line);
  if (parsed.ec != std::errc() || parsed.ptr != digits->data() + digits->size()) return false;

  const std::string commit = take_commit(entry);
  std::string path(entry.empty() ? "-" : entry);  // gitleaks gives standard input no name.
  entries_.emplace(line, path, *rule, commit);
  // As written on Windows, or typed with "./".
  std::replace(path.begin(), path.end(), '\\', '/');
  entries_.emplace(line, path.substr(path.starts_with("./") ? 2 : 0), *rule, commit);
  return true;
}

bool IgnoreFile::covers(const model::Finding& finding) const {
  if (entries_.empty()) return false;
  const auto covers_path = [&](const std::string& path) {
    if (finding.secret.empty() && covers_at(finding, path, 0)) return true;
    return covers_at(finding, path, finding.match_line) ||
           (finding.start.line != finding.match_line && covers_at(finding, path, finding.start.line));
  };
  // Run from below the root, the reported path is shorter, and could be that of another file in the list.
  return covers_path(finding.project_file + finding.members) ||
         (finding.file.size() > finding.project_file.size() && covers_path(finding.path()));
}

bool IgnoreFile::covers_at(const model::Finding& finding, std::string_view path, uint64_t line) const {
  const auto listed = [&](std::string_view rule) {
    return has("", path, rule, line) || (finding.commit && has(finding.commit->id, path, rule, line));
  };
  return listed(finding.rule->id) || std::any_of(kBroadIds.begin(), kBroadIds.end(), [&](std::string_view id) {
           return may_stand_for(id, *finding.rule) && listed(id);
         });
}

bool IgnoreFile::has(std::string_view commit, std::string_view path, std::string_view rule, uint64_t line) const {
  return entries_.contains({line, std::string(path), std::string(rule), std::string(commit)});
}

}  // namespace uscan::triage
