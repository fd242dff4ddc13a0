#include "uscan/report/merged_reports.h"

#include <fmt/core.h>

#include <algorithm>

#include "report_file.h"

namespace uscan::report {
namespace {

constexpr size_t kBatchSize = 256;

std::string identity_of(const StoredLocation& at) {
  return fmt::format("{1}{0}{2}{0}{3}{0}{4}{0}", '\0', at.path, at.source, at.layer, at.version);
}

// Neither the rule nor the wording counts, since those differ between releases. Nor does the source ".", which
// release 0.1.0 left out.
std::string identity_of(const model::Finding& finding) {
  const std::string source = finding.source == "." ? "" : finding.source;
  return identity_of(StoredLocation{finding.path(), source, finding.layer, finding.version}) +
         fmt::format("{} {} {} {} {}", model::to_hex(finding.fingerprint), finding.start.offset, finding.start.line,
                     finding.start.column, finding.commit ? finding.commit->id : "");
}

void add_totals(model::Totals& sum, const model::Totals& more) {
  sum.ring_reads |= more.ring_reads;
  sum.ring_open_stat |= more.ring_open_stat;
  sum.files_seen += more.files_seen;
  sum.files_scanned += more.files_scanned;
  sum.files_skipped += more.files_skipped;
  sum.files_cached += more.files_cached;
  sum.files_failed += more.files_failed;
  sum.bytes_scanned += more.bytes_scanned;
  sum.elapsed_ms = std::max(sum.elapsed_ms, more.elapsed_ms);
  for (size_t i = 0; i < model::kIoCounterCount; ++i) sum.io[i] += more.io[i];
}

// Of the formats that share an id, the one that a line describes, else any.
const rules::Rule* closest_rule(const rules::RuleSet& set, const StoredRule& stored) {
  const rules::Rule* closest = nullptr;
  for (const rules::Rule& rule : set.rules) {
    if (rule.id != stored.id) continue;
    if (rule.description == stored.description && rule.severity == stored.severity) return &rule;
    if (closest == nullptr) closest = &rule;
  }
  return closest;
}

}  // namespace

Result<> MergedReports::add(const std::string& path, const StopFlag& stop) {
  const std::string name = name_of_report(path);
  Run run;
  size_t lines = 0;
  const Result<> read = for_each_report_line(path, [&](std::string_view text, size_t /*number*/) -> Result<> {
    if (stop.raised()) return Error{"interrupted"};
    ++lines;
    return add_line(text, name, run);
  });
  if (!read) return read.error();
  if (lines == 0 || run.findings + run.events > 0) all_have_summaries_ = false;
  if (run.events > 0 && run.errors == 0) {
    gaps_.push_back({{name}, {ErrorReason::corrupt, "the report ends before its summary"}});
  }
  return {};
}

Result<> MergedReports::add_line(std::string_view text, const std::string& name, Run& run) {
  const Result<ReportLine> line = parse_report_line(text);
  if (!line) return Error{line.error().message + "; a report is the output of uscan --format jsonl"};
  run.hash = hash(std::string(run.hash.begin(), run.hash.end()).append(text));
  if (const auto* summary = std::get_if<SummaryLine>(&*line)) {
    add_summary(*summary, name, std::exchange(run, {}));
    return {};
  }
  if (const auto* found = std::get_if<FindingLine>(&*line)) {
    ++run.findings;
    rules_.try_emplace(found->rule);
    return hold(text, identity_of(found->finding));
  }
  if (const auto* skip = std::get_if<SkipLine>(&*line)) {
    ++run.events;
    return hold(text, identity_of(skip->location).append(name_of(skip->reason)));
  }
  if (const auto* error = std::get_if<ErrorLine>(&*line)) {
    ++run.events;
    ++run.errors;
    return hold(text, identity_of(error->location).append(name_of(error->failure.reason)) + error->failure.message);
  }
  return {};
}

Result<> MergedReports::hold(std::string_view text, const std::string& identity) {
  if (!seen_.insert(hash(identity)).second) return {};
  return lines_.add({.offset = seen_.size(), .text = text});
}

void MergedReports::add_summary(const SummaryLine& summary, const std::string& name, const Run& run) {
  // Two clean shards may have written the very same summary, so only other lines can show a copy to be one.
  const bool is_copy = run.findings + run.events > 0 && !seen_.insert(run.hash).second;
  if (is_copy) return;
  add_totals(totals_, summary.totals);
  suppressed_ += summary.suppressed;
  if (summary.interrupted) {
    gaps_.push_back({{name}, {ErrorReason::read, "the scan that made this report was interrupted"}});
  } else if (!summary.complete && run.errors == 0) {
    gaps_.push_back({{name}, {ErrorReason::read, "the scan that made this report was incomplete"}});
  }
}

model::Digest MergedReports::hash(std::string text) const { return hasher_.secret_id({.secret = std::move(text)}); }

void MergedReports::adopt_rules(rules::RuleSet& rules) {
  rules.rules.reserve(rules.rules.size() + rules_.size());  // So that no pointer moves.
  for (auto& [stored, rule] : rules_) {
    rule = closest_rule(rules, stored);
    if (rule != nullptr && rule->description == stored.description && rule->severity == stored.severity) continue;
    rules::Rule variant = rule != nullptr ? *rule : rules::Rule{.id = stored.id};
    variant.description = stored.description;
    variant.severity = stored.severity;
    rule = &rules.rules.emplace_back(std::move(variant));
  }
}

Result<> MergedReports::replay(const Filter& filter, model::EventSink& sink, const StopFlag& stop) {
  std::vector<model::Finding> batch;
  const auto flush = [&] {
    if (!batch.empty()) sink.findings(batch);
    batch.clear();
  };
  const Result<> drained = lines_.drain([&](const Record& record) {
    Result<ReportLine> line = parse_report_line(record.text);
    if (auto* found = std::get_if<FindingLine>(&*line)) {
      found->finding.rule = rules_.at(found->rule);
      if (filter.wants_finding(found->finding)) batch.push_back(std::move(found->finding));
      if (batch.size() == kBatchSize) flush();
    } else if (const auto* skip = std::get_if<SkipLine>(&*line)) {
      flush();
      sink.skip(skip->location.view(), skip->reason);
    } else if (const auto& error = std::get<ErrorLine>(*line); filter.wants_error(error.location.path)) {
      flush();
      sink.error(error.location.view(), error.failure);
    } else if (totals_.files_failed > 0) {
      --totals_.files_failed;  // A scan with this filter would have skipped it.
      ++totals_.files_skipped;
    }
    return !stop.raised();
  });
  flush();
  for (const ErrorLine& gap : gaps_) sink.error(gap.location.view(), gap.failure);
  if (!drained) return drained.error();
  return {};
}

}  // namespace uscan::report
