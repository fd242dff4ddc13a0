#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "uscan/cli/exit_status.h"
#include "uscan/report/options.h"
#include "uscan/rules/config.h"
#include "uscan/scan/options.h"
#include "uscan/triage/options.h"

namespace uscan::cli {

enum class Action : uint8_t { scan, help, version, generate, doctor, list_rules, check_rules };

enum class ColorChoice : uint8_t { automatic, always, never };

// What --generate prints.
enum class Document : uint8_t { man_page, bash_completion, zsh_completion, fish_completion };

// The command line, checked. Nothing in it depends on the machine or on any file.
struct Settings {
  Action action = Action::scan;
  Document document = Document::man_page;

  scan::ScanOptions scan;
  rules::RuleSelection rules;
  triage::TriageOptions triage;
  triage::ValidationOptions validation;
  report::ReportOptions report;

  std::vector<std::string> reports;  // --from-report
  std::optional<std::string> files_from;
  bool null_separated = false;
  bool trust_tree = true;  // False under --no-config.

  std::optional<std::string> output;
  std::optional<report::Format> format;  // Nothing means "auto".
  ColorChoice color = ColorChoice::automatic;
  bool quiet = false;

  int findings_status = kFound;
  bool allow_incomplete = false;
};

}  // namespace uscan::cli
