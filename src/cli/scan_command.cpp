#include <cstdlib>

#include "uscan/base/ascii.h"
#include "uscan/cli/commands.h"
#include "uscan/cli/earlier_reports.h"
#include "uscan/cli/exit_status.h"
#include "uscan/cli/manual.h"
#include "uscan/cli/path_list.h"
#include "uscan/cli/process.h"
#include "uscan/cli/project_files.h"
#include "uscan/cli/summary.h"
#include "uscan/pipeline/scan.h"
#include "uscan/triage/only_active.h"
#include "uscan/triage/triage.h"
#include "uscan/triage/validator.h"

namespace uscan::cli {
namespace {

bool names_page(const std::string& path) { return lowered(path).ends_with(".html") || lowered(path).ends_with(".htm"); }

// Adds what the flags leave to the machine, the environment and the scanned tree.
Result<> complete_settings(Settings& settings, const Destination& output, Console& console) {
  if (settings.files_from) {
    if (auto read = read_path_list(*settings.files_from, settings.null_separated, settings.scan.paths); !read) {
      return read;
    }
  }
  report::ReportOptions& report = settings.report;
  report.format = output.format();
  if (!settings.format && settings.output && names_page(*settings.output)) {
    console.note("writing JSON Lines to " + *settings.output + "; add --format html for a page");
  }
  report.color = output.painter().enabled;
  report.version = version();
  report.progress_events = settings.scan.progress_seconds.has_value();
  if (const char* key = std::getenv("USCAN_HASH_KEY"); key != nullptr && *key != '\0') settings.triage.hash_key = key;

  settings.scan.progress_seconds = console.progress_seconds();
  // Text is released on the ticks of progress, so someone who is watching needs them even under -q.
  if (!settings.scan.progress_seconds && output.is_terminal()) settings.scan.progress_seconds = 1;
  settings.scan.own_outputs = output.own_files();

  const bool names_config = settings.rules.config.has_value();
  const bool names_baseline = settings.triage.baseline.has_value();
  discover_project_files(settings);
  settings.validation.rules_are_trusted =
      names_config || (!settings.rules.config && !settings.scan.remote.trust_config);
  // Someone who reads the baseline as a report wants to see what it holds.
  if (!names_baseline && settings.triage.baseline && is_among_reports(*settings.triage.baseline, settings)) {
    settings.triage.baseline.reset();
  }
  if (settings.triage.baseline && is_own_output(*settings.triage.baseline, settings)) {
    console.warning("the report replaces the baseline and leaves out what that held; drop --baseline to remake it");
  }
  return {};
}

int exit_status(const Settings& settings, const report::Counts& counts) {
  if (counts.findings > 0 && settings.findings_status != kClean) return settings.findings_status;
  return counts.errors > 0 && !settings.allow_incomplete ? kIncomplete : kClean;
}

Result<pipeline::ScanResult> replay(const Settings& settings, report::MergedReports& reports, model::EventSink& sink,
                                    const StopFlag& stop) {
  if (const Result<> replayed = reports.replay(report_filter(settings), sink, stop); !replayed) return replayed.error();
  return pipeline::ScanResult{.totals = reports.totals()};
}

// The issuers may lag behind the scan. Progress goes on meanwhile, and the time counts.
void await_answers(triage::Validator& validator, const Settings& settings, model::Totals& totals) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point started = Clock::now() - std::chrono::milliseconds(totals.elapsed_ms);
  for (bool is_done = false; !is_done;) {
    is_done = validator.wait_for(std::chrono::duration<double>(settings.scan.progress_seconds.value_or(1)));
    totals.elapsed_ms = std::chrono::duration_cast<std::chrono::milliseconds>(Clock::now() - started).count();
    if (!is_done && settings.scan.progress_seconds) validator.progress(totals, {});
  }
}

}  // namespace

Result<int> run_scan(Settings& settings, Destination& output, Console& console, StopFlag& stop) {
  if (auto completed = complete_settings(settings, output, console); !completed) return completed.error();

  auto rules = load_selected_rules(settings, console);
  if (!rules) return rules.error();
  std::optional<report::MergedReports> earlier;
  if (!settings.reports.empty()) {
    if (auto read = read_reports(settings, earlier.emplace(), *rules, stop); !read) return read.error();
    settings.report.knows_totals = earlier->all_have_summaries();
  }

  std::optional<RemoteProjects> remote_projects;  // Outlives the stages, which may hold findings of its rules.

  // The stages, last first.
  report::Reporter reporter(settings.report, *rules, output, console, stop);
  model::EventSink* next = &reporter;
  triage::OnlyActive only_active(reporter);
  if (settings.validation.only_active && !settings.validation.dry_run) next = &only_active;
  std::unique_ptr<triage::Validator> validator;
  if (settings.validation.enabled) {
    auto made = triage::Validator::create(settings.validation, *next, stop);
    if (!made) return made.error();
    validator = std::move(*made);
    next = validator.get();
  }
  remote_projects.emplace(settings, *rules, *next);
  const auto triage = triage::Triage::create(settings.triage, *rules, *next);
  if (!triage) return triage.error();
  if (settings.triage.baseline) console.note("using baseline " + *settings.triage.baseline);
  if (settings.triage.gitleaksignore) console.note("using ignore file " + *settings.triage.gitleaksignore);

  auto result = earlier ? replay(settings, *earlier, **triage, stop)
                        : pipeline::run(settings.scan, *rules, **triage, stop, fs::make_ring, &*remote_projects);
  if (!result) return result.error();
  if (earlier) reporter.count_suppressed(earlier->suppressed());
  if (validator) await_answers(*validator, settings, result->totals);

  const report::Outcome outcome = reporter.finish(result->totals, caught_signal() != 0);
  if (outcome.failure) return *outcome.failure;
  // Asked again, because a signal also cuts short the writing of what was held back.
  const bool interrupted = caught_signal() != 0;
  if (!interrupted) {
    if (auto committed = output.commit(); !committed) return committed.error();
  }

  if (settings.scan.collect_stats) console.print(statistics(*result, console.painter()));
  if (!settings.quiet) {
    console.print(closing_summary(settings, result->totals, outcome.counts, interrupted, console.painter()));
    if (outcome.counts.findings > 0 && !interrupted) console.print(advice_on_findings(settings));
  }
  if (settings.validation.dry_run) console.print(dry_run_summary(validator->requests_by_host()));
  return exit_status(settings, outcome.counts);
}

}  // namespace uscan::cli
