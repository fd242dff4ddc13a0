#include "uscan/report/reporter.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "uscan/model/hasher.h"
#include "uscan/report/distinct_counter.h"
#include "uscan/report/outlet.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

// Findings are formatted this many at a time, so that a large batch costs no more memory than a small one.
constexpr size_t kSliceSize = 256;

struct Formatted {
  std::string path;
  const model::Finding& finding;
  size_t text_end;  // In the slice's text.
};

}  // namespace

struct Reporter::State {
  State(ReportOptions given, const rules::RuleSet& rules, Output& output, Diagnostics& people, StopFlag& stop)
      : options(std::move(given)),
        writer(make_writer(options, rules)),
        diagnostics(people),
        outlet(*writer, options.sort, output, stop) {}

  Entry entry_for(const model::Finding& finding) const {
    const bool as_it_is = options.show_secrets || finding.secret_is_masked;
    return {finding, finding.path(), as_it_is ? finding.secret : model::masked(finding.secret),
            model::to_hex(finding.secret_id), model::to_hex(finding.fingerprint)};
  }

  // All the costly work comes before the lock.
  void report(std::span<const model::Finding> slice) {
    std::string text;
    std::vector<Formatted> kept;
    kept.reserve(slice.size());
    for (const model::Finding& finding : slice) {
      if (finding.suppressed) continue;
      Entry entry = entry_for(finding);
      writer->finding(entry, text);
      kept.push_back({std::move(entry.path), finding, text.size()});
    }

    const std::lock_guard lock(mutex);
    counts.findings += kept.size();
    counts.suppressed += slice.size() - kept.size();
    size_t begin = 0;
    for (const Formatted& one : kept) {
      ++counts.severities[static_cast<size_t>(one.finding.rule->severity)];
      ++counts.contexts[static_cast<size_t>(one.finding.context)];
      if (one.finding.validation) count_validation(one);
      // Where a whole file is the finding, only its path tells it from another.
      secrets.add(one.finding.secret.empty() ? one.finding.fingerprint : one.finding.secret_id);
      outlet.add(
          {false, one.path, one.finding.start.offset, std::string_view(text).substr(begin, one.text_end - begin)});
      begin = one.text_end;
    }
    outlet.flush();
  }

  void count_validation(const Formatted& one) {
    const model::Finding& finding = one.finding;
    ++counts.validities[static_cast<size_t>(finding.validation->status)];
    if (finding.validation->status != model::Validity::active) return;
    // The least place stands for a secret, whichever thread came first.
    ActiveSecret secret{finding.rule, one.path, finding.start.line, finding.validation};
    const auto [known, is_new] = active.try_emplace(finding.secret_id, secret);
    if (!is_new && secret.is_before(known->second)) known->second = std::move(secret);
  }

  const ReportOptions options;
  const std::unique_ptr<Writer> writer;

  std::mutex mutex;  // Guards all that follows. It is held while writing, so a slow output stalls the scan.
  Diagnostics& diagnostics;
  Outlet outlet;
  Counts counts;
  DistinctCounter secrets;
  std::map<model::Digest, ActiveSecret> active;
};

Reporter::Reporter(const ReportOptions& options, const rules::RuleSet& rules, Output& output, Diagnostics& diagnostics,
                   StopFlag& stop)
    : state_(std::make_unique<State>(options, rules, output, diagnostics, stop)) {}
Reporter::~Reporter() = default;

model::EventSink::Needs Reporter::needs() const { return state_->writer->traits().needs; }

void Reporter::findings(std::span<model::Finding> batch) {
  for (size_t at = 0; at < batch.size(); at += kSliceSize)
    state_->report(batch.subspan(at, std::min(kSliceSize, batch.size() - at)));
}

void Reporter::skip(const model::Location& location, SkipReason reason) {
  std::string text;
  state_->writer->skip(location, reason, text);
  const std::lock_guard lock(state_->mutex);
  ++state_->counts.skips[static_cast<size_t>(reason)];
  if (!text.empty()) state_->outlet.add({.path = location.path, .text = text});
}

void Reporter::error(const model::Location& location, const Failure& failure) {
  std::string text;
  state_->writer->error(location, failure, text);
  const std::lock_guard lock(state_->mutex);
  ++state_->counts.errors;
  state_->diagnostics.error(location, failure);
  if (text.empty()) return;
  // An error follows the findings that were made before it struck.
  state_->outlet.add({state_->writer->traits().errors_in_appendix, location.path, UINT64_MAX, text});
  state_->outlet.flush();
}

void Reporter::warning(std::string_view message) {
  const std::lock_guard lock(state_->mutex);
  state_->diagnostics.warning(message);
}

void Reporter::progress(const model::Totals& totals, const model::QueueDepths& queues) {
  const std::lock_guard lock(state_->mutex);
  std::string line;
  state_->writer->progress({totals, state_->counts}, queues, line);
  state_->outlet.tick(line, totals.elapsed_ms);
  state_->diagnostics.progress(totals, state_->counts);
}

void Reporter::count_suppressed(uint64_t findings) {
  const std::lock_guard lock(state_->mutex);
  state_->counts.suppressed += findings;
}

Outcome Reporter::finish(const model::Totals& totals, bool interrupted) {
  const std::lock_guard lock(state_->mutex);
  state_->counts.distinct_secrets = state_->secrets.count();
  for (auto& entry : state_->active) state_->counts.active.push_back(std::move(entry.second));
  std::ranges::sort(state_->counts.active, &ActiveSecret::is_before);
  if (const std::string caveat = state_->writer->caveat(state_->counts); !caveat.empty()) {
    state_->diagnostics.warning(caveat);
  }
  return state_->outlet.finish({totals, state_->counts, interrupted});
}

}  // namespace uscan::report
