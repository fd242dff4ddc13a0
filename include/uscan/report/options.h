#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace uscan::report {

enum class Format : uint8_t { jsonl, text, sarif, junit, github, gitleaks_json, html };

// A value of --format other than "auto".
std::optional<Format> parse_format(std::string_view name);

struct ReportOptions {
  Format format = Format::jsonl;
  bool show_secrets = false;
  bool sort = false;
  bool color = false;            // Only the text format has any.
  bool events = false;           // JSON Lines and text list what was skipped. HTML always does.
  bool progress_events = false;  // With `events`, JSON Lines gets a line for each call of progress().
  bool knows_totals = true;      // False when made from a report that has no summary.
  std::string version;
};

}  // namespace uscan::report
