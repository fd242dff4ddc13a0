#include "uscan/cli/summary.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "uscan/base/unicode.h"
#include "uscan/cli/project_files.h"
#include "uscan/detect/prefilter.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/report/distinct_counter.h"
#include "uscan/report/escape.h"
#include "uscan/report/wording.h"

namespace uscan::cli {
namespace {

using model::Totals;
using report::Counts;

constexpr size_t kBusiestRules = 15;
constexpr size_t kMostActiveListed = 10;

void add_item(std::string& list, std::string_view item) {
  if (!list.empty()) list += ", ";
  list += item;
}

std::string verdict(const Counts& counts, bool is_whole, const Painter& paint) {
  if (counts.findings == 0) return paint(is_whole ? Tone::good : Tone::doubtful, "No findings");
  std::string severities;
  for (size_t level = counts.severities.size(); level-- > 0;) {
    const uint64_t count = counts.severities[level];
    if (count > 0) add_item(severities, fmt::format("{} {}", grouped(count), name_of(rules::Severity(level))));
  }
  return fmt::format("{} ({})", paint(Tone::bad, counted(counts.findings, "finding")), severities);
}

// Left out where it would only repeat the number of findings.
std::string secrets_line(const Counts& counts) {
  const uint64_t in_main = counts.contexts[static_cast<size_t>(model::Context::main)];
  if (counts.distinct_secrets == counts.findings && in_main == counts.findings) return "";
  std::string contexts;
  for (size_t context = 0; context < model::kContextCount; ++context) {
    const uint64_t count = counts.contexts[context];
    if (count > 0) add_item(contexts, fmt::format("{} {}", grouped(count), name_of(model::Context(context))));
  }
  return fmt::format("{}{}. Findings by context: {}.\n",
                     counts.distinct_secrets > report::DistinctCounter::kKept ? "About " : "",
                     counted(counts.distinct_secrets, "distinct secret"), contexts);
}

std::string active_lines(const Counts& counts, const Painter& paint) {
  if (counts.active.empty()) return "";
  std::string lines =
      paint(Tone::bad, counted(counts.active.size(), "secret") + " still active") + ", to revoke first:\n";
  for (const report::ActiveSecret& secret :
       std::span(counts.active).first(std::min(counts.active.size(), kMostActiveListed))) {
    const std::string& identity = secret.validation->identity;
    const std::string_view revoke = issuers::listing_of(secret.rule->id).revoke;
    lines += report::log_text(fmt::format("  - {}{} in {}:{}", report::title_of(*secret.rule),
                                          identity.empty() ? "" : " of " + identity, secret.path, secret.line));
    lines += revoke.empty() ? "\n" : fmt::format("\n    revoke: {}\n", revoke);
  }
  if (counts.active.size() > kMostActiveListed) {
    lines +=
        fmt::format("  and {} more, which --only-active lists.\n", grouped(counts.active.size() - kMostActiveListed));
  }
  return lines;
}

std::string validation_line(const Counts& counts) {
  std::string statuses;
  for (size_t status = 0; status < model::kValidityCount; ++status) {
    const uint64_t count = counts.validities[status];
    if (count > 0) add_item(statuses, fmt::format("{} {}", grouped(count), name_of(model::Validity(status))));
  }
  return statuses.empty() ? "" : fmt::format("Findings by validation: {}.\n", statuses);
}

std::string skips_line(const Counts& counts) {
  std::string skips;
  for (size_t reason = 0; reason < kSkipReasonCount; ++reason) {
    const uint64_t count = counts.skips[reason];
    if (count > 0) add_item(skips, fmt::format("{} {}", grouped(count), name_of(SkipReason(reason))));
  }
  return skips.empty() ? "" : fmt::format("Skipped: {} (--events lists them).\n", skips);
}

double ratio(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

std::string extent(const Settings& settings, const Totals& totals) {
  if (!settings.report.knows_totals) return " in " + counted(settings.reports.size(), "report");
  return fmt::format(" in {} ({}, {:.2f} s)", counted(totals.files_scanned, "file"), byte_size(totals.bytes_scanned),
                     ratio(totals.elapsed_ms, 1000));
}

std::string row(std::string_view name, std::string_view value) { return fmt::format("  {:<34}{:>14}\n", name, value); }

std::string run_rows(const Totals& totals) {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](const timeval& time) { return fmt::format("{}.{:03} s", time.tv_sec, time.tv_usec / 1000); };
  const auto per_second = static_cast<uint64_t>(1000 * ratio(totals.bytes_scanned, totals.elapsed_ms));
  return row("backend", totals.ring_reads ? "uring" : "blocking") +
         row("open_stat", totals.ring_open_stat ? "uring" : "blocking") +
         row("simd", name_of(detect::best_simd_level())) + row("files_seen", grouped(totals.files_seen)) +
         row("files_scanned", grouped(totals.files_scanned)) + row("files_skipped", grouped(totals.files_skipped)) +
         row("files_failed", grouped(totals.files_failed)) + row("bytes_scanned", grouped(totals.bytes_scanned)) +
         row("elapsed_ms", grouped(totals.elapsed_ms)) + row("throughput", byte_size(per_second) + "/s") +
         row("user time", seconds(usage.ru_utime)) + row("system time", seconds(usage.ru_stime)) +
         row("peak memory", byte_size(static_cast<uint64_t>(usage.ru_maxrss) << 10));
}

std::string rule_rows(std::vector<detect::RuleStats> rules, uint64_t bytes_scanned) {
  std::sort(rules.begin(), rules.end(),
            [](const auto& a, const auto& b) { return std::tie(b.hits, a.id) < std::tie(a.hits, b.id); });
  rules.resize(std::min(rules.size(), kBusiestRules));
  constexpr std::string_view kColumns = "  {:<34}{:>14}{:>10}{:>11}{:>9}\n";
  std::string rows = fmt::format(kColumns, "rule", "hits", "per MiB", "examined", "matches");
  for (const detect::RuleStats& rule : rules) {
    const std::string rate = fmt::format("{:.1f}", ratio(rule.hits, bytes_scanned) * (1 << 20));
    rows += fmt::format(kColumns, printable(rule.id), grouped(rule.hits), rate, grouped(rule.confirmations),
                        grouped(rule.matches));
  }
  return rows;
}

}  // namespace

std::string closing_summary(const Settings& settings, const Totals& totals, const Counts& counts, bool interrupted,
                            const Painter& paint) {
  std::string text = active_lines(counts, paint);
  text += verdict(counts, !interrupted && counts.errors == 0, paint) + extent(settings, totals);
  if (counts.suppressed > 0) text += fmt::format("; {} suppressed", grouped(counts.suppressed));
  text += ".\n" + validation_line(counts) + secrets_line(counts) + skips_line(counts);
  if (counts.errors > 0) {
    text += fmt::format("{} {} above left something {}. Mend the cause, or --exclude a file.\n",
                        paint(Tone::doubtful, "Incomplete:"), counted(counts.errors, "error"),
                        settings.validation.only_active ? "unscanned or unknown" : "unscanned");
  }
  if (!settings.report.knows_totals) text += "A report made without --events does not say what could not be scanned.\n";
  if (interrupted) text += paint(Tone::doubtful, "Interrupted:") + " the rest was not scanned.\n";
  return text;
}

std::string_view advice_on_findings(const Settings& settings) {
  if (settings.output && settings.output->ends_with(kBaselineName)) {
    return "Next: commit the baseline. In the project root, it suppresses these findings.\n";
  }
  // Only a scan of files is told to remake the baseline, which would drop whatever that scan did not find.
  switch (settings.scan.git) {
    case scan::GitMode::staged:
      return "Next: take each real secret out, and stage the file again. To accept one, put\n"
             "uscan:allow on its line.\n";
    case scan::GitMode::push:
      return "Next: take each real secret out of the commits that hold it, and push again. To\n"
             "accept one, put uscan:allow on its line.\n";
    case scan::GitMode::history:
    case scan::GitMode::range:
      return "Next: revoke each real secret, since history keeps it. To accept one, add its\n"
             "line of --format jsonl to .uscan-baseline.jsonl.\n";
    case scan::GitMode::off:
      break;
  }
  return "Next: revoke each real secret, then remove it. To accept one, put uscan:allow on\n"
         "its line; to accept all, run uscan -o .uscan-baseline.jsonl in the project root.\n";
}

std::string dry_run_summary(const std::map<std::string, uint64_t>& requests_by_host) {
  std::string lines;
  uint64_t total = 0;
  for (const auto& [host, requests] : requests_by_host) {
    lines += fmt::format("  {} to {}\n", counted(requests, "request"), host);
    total += requests;
  }
  return fmt::format("Dry run: nothing was sent. --validate would send {}{}\n{}", counted(total, "request"),
                     total > 0 ? ":" : ".", lines);
}

std::string statistics(const pipeline::ScanResult& result, const Painter& paint) {
  const auto heading = [&](std::string_view title) { return paint(Tone::strong, title) + "\n"; };
  std::string text = heading("Run") + run_rows(result.totals) + heading("I/O counters");
  for (size_t counter = 0; counter < model::kIoCounterCount; ++counter) {
    text += row(name_of(model::IoCounter(counter)), grouped(result.totals.io[counter]));
  }
  text += heading("Time per stage, summed over threads");
  for (const scan::StageTime& stage : result.profile.stages)
    text += row(stage.stage, fmt::format("{:.3f} s", stage.seconds));
  if (!result.profile.rules.empty())
    text += heading("Busiest rules") + rule_rows(result.profile.rules, result.totals.bytes_scanned);
  return text;
}

}  // namespace uscan::cli
