#include "uscan/pipeline/cache_setup.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "uscan/rules/image.h"

namespace uscan::pipeline {
namespace {

namespace stdfs = std::filesystem;

// All that can turn a clean item into one with a finding, an error or another skip.
std::string settings_of(const scan::ScanOptions& options, const rules::RuleSet& rules) {
  const unpack::Limits& limits = options.limits;
  return fmt::format("{} {} {} {} {} {} {} {} ", limits.open_archives, limits.binary, limits.max_depth,
                     limits.max_decode_depth, limits.max_expanded_size.value_or(UINT64_MAX),
                     options.max_file_size.value_or(UINT64_MAX), name_of(options.min_confidence),
                     name_of(options.min_severity)) +
         rules::pack_rules(rules);
}

stdfs::path resolved(const stdfs::path& path) {
  std::error_code ignored;
  return stdfs::weakly_canonical(stdfs::absolute(path, ignored) / ".", ignored) / "";
}

// By where its name is, or where that leads: a link in the tree is the tree's to choose.
bool lies_in(const std::string& directory, const std::string& tree) {
  std::error_code ignored;
  if (!stdfs::is_directory(tree, ignored)) return false;
  const std::string root = resolved(tree);
  for (stdfs::path path = stdfs::absolute(directory, ignored).lexically_normal(); path.has_relative_path();
       path = path.parent_path()) {
    if (resolved(path).string().starts_with(root)) return true;
  }
  return false;
}

}  // namespace

Result<std::unique_ptr<cache::Cache>> open_cache(const scan::ScanOptions& options, const rules::RuleSet& rules,
                                                 model::EventSink& sink) {
  if (!options.cache_directory) return std::unique_ptr<cache::Cache>();
  const auto holds_cache = [&](const std::string& path) { return lies_in(*options.cache_directory, path); };
  if (!options.inline_markers && std::ranges::any_of(options.paths, holds_cache)) {
    return Error{"--cache " + *options.cache_directory + " is in the scanned tree, which --no-config does not trust"};
  }
  return cache::Cache::open(*options.cache_directory, settings_of(options, rules), sink);
}

}  // namespace uscan::pipeline
