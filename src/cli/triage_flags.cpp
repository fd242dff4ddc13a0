#include "uscan/cli/triage_flags.h"

#include <fmt/core.h>

#include <algorithm>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/cli/values.h"

namespace uscan::cli {
namespace {

using Value = std::string_view;

constexpr uint32_t kMaxRate = 10'000;

Result<> turn_on(bool& field) {
  field = true;
  return {};
}

Result<> add_issuers(Settings& settings, Value list) {
  const auto names = split(list, ',');
  if (names.empty()) return Error{"expected the name of an issuer"};
  settings.validation.issuers.insert(settings.validation.issuers.end(), names.begin(), names.end());
  return {};
}

// The validator judges the URL. An error from here would quote it, with any password that it holds.
Result<> add_issuer_url(Settings& settings, Value pair) {
  settings.validation.urls.emplace_back(pair);
  return {};
}

Result<> add_aws_accounts(Settings& settings, Value list) {
  constexpr size_t kDigits = 12;
  const auto accounts = split(list, ',');
  const auto is_account = [](Value text) { return text.size() == kDigits && std::ranges::all_of(text, is_digit); };
  if (accounts.empty() || !std::ranges::all_of(accounts, is_account)) {
    return Error{"expected account ids of 12 digits, separated by commas"};
  }
  std::vector<std::string>& skipped = settings.validation.skipped_aws_accounts;
  skipped.insert(skipped.end(), accounts.begin(), accounts.end());
  return {};
}

Result<> set_rate(Settings& settings, Value text) {
  const Result<uint32_t> rate = parse_count(text, 1, kMaxRate);
  if (!rate) return rate.error();
  settings.validation.requests_per_second = *rate;
  return {};
}

Result<> set_timeout(Settings& settings, Value text) {
  const Result<double> seconds = parse_seconds(text);
  if (!seconds) return seconds.error();
  settings.validation.timeout_seconds = *seconds;
  return {};
}

Result<> add_report(Settings& settings, Value path) {
  settings.reports.emplace_back(path);
  return {};
}

constexpr Flag kFlags[] = {
    {"validate", "",
     "Ask each credential's issuer whether it still works. Only for credentials that you own or may check: the issuer "
     "sees the request.",
     [](Settings& s, Value) { return turn_on(s.validation.enabled); }},
    {"validate-dry-run", "", "Send nothing, and say how many requests would go to which hosts.",
     [](Settings& s, Value) {
       s.validation.dry_run = true;
       return turn_on(s.validation.enabled);
     }},
    {"issuer", "NAME", "Ask only these issuers, and allow their checks that are not free. Repeatable.", add_issuers},
    {"issuer-url", "NAME=URL", "Ask this base URL instead of the issuer's public one. Repeatable.", add_issuer_url},
    {"only-active", "", "Suppress all but active credentials. One that stays unknown makes the scan incomplete.",
     [](Settings& s, Value) { return turn_on(s.validation.only_active); }},
    {"skip-aws-account", "LIST", "Never ask about the keys of these AWS accounts, such as canaries. Repeatable.",
     add_aws_accounts},
    {"validate-rate", "N", "Requests a second to each host. Default: 10, and 100 for a host of --issuer-url.",
     set_rate},
    {"validate-timeout", "SECONDS", "How long to wait for an issuer's answer. Default: 10.", set_timeout},
    {"from-report", "FILE",
     "Scan nothing: merge, filter and reformat JSON Lines reports, or standard input if FILE is -. Repeatable.",
     add_report},
};

constexpr std::string_view kNeedValidate[] = {"issuer", "issuer-url", "skip-aws-account", "validate-rate",
                                              "validate-timeout"};
constexpr std::string_view kNeedScan[] = {"validate",  "validate-dry-run", "files-from", "git-history",
                                          "git-range", "git-staged",       "git-push"};

bool is_given(std::span<const FlagUse> uses, std::string_view name) {
  return std::ranges::any_of(uses, [&](const FlagUse& use) { return use.flag->name == name; });
}

Result<> settle_reports(std::span<const FlagUse> uses, Settings& settings) {
  for (const std::string_view name : kNeedScan) {
    if (is_given(uses, name)) return Error{fmt::format("--{} cannot be used with --from-report", name)};
  }
  if (!settings.scan.paths.empty()) return Error{"--from-report takes no PATH; repeat the flag for each report"};
  if (std::ranges::count(settings.reports, "-") > 1) return Error{"standard input (-) can be read only once"};
  // The scan has chosen what to report, and reformatting it should lose nothing unasked.
  if (!is_given(uses, "min-confidence")) settings.scan.min_confidence = rules::Confidence::low;
  return {};
}

}  // namespace

FlagGroup triage_flags() { return {"Validation and earlier reports", kFlags}; }

Result<> settle_triage_flags(std::span<const FlagUse> uses, Settings& settings) {
  for (const std::string_view name : kNeedValidate) {
    if (is_given(uses, name) && !settings.validation.enabled) return Error{fmt::format("--{} needs --validate", name)};
  }
  if (!settings.reports.empty()) return settle_reports(uses, settings);
  if (settings.validation.only_active && !settings.validation.enabled) return Error{"--only-active needs --validate"};
  return {};
}

}  // namespace uscan::cli
