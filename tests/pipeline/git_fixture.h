#pragma once

#include <gtest/gtest.h>

#include <mutex>
#include <set>

#include "support/test_repository.h"
#include "uscan/pipeline/scan.h"
#include "uscan/rules/config.h"

namespace uscan::pipeline {

using testing::TestRepository;
using Lines = std::multiset<std::string>;

inline std::string found(const std::string& path, const std::string& secret, const std::string& commit = "") {
  return path + " " + secret + " " + commit;
}

class GitEvents final : public model::EventSink {
 public:
  Needs needs() const override { return {}; }
  void findings(std::span<model::Finding> batch) override {
    const std::lock_guard lock(mutex_);
    for (const model::Finding& finding : batch) {
      details.insert(found(finding.path(), finding.secret, finding.commit ? finding.commit->id : "") + " " +
                     finding.rule->id + " " + std::to_string(finding.start.line) +
                     (finding.allowed_inline ? " allowed" : "") + (finding.in_head == true ? " in HEAD" : ""));
      if (finding.allowed_inline) continue;
      if (finding.in_head == true) in_head.insert(found(finding.path(), finding.secret));
      secrets.insert(found(finding.path(), finding.secret, finding.commit ? finding.commit->id : ""));
      last = finding;
    }
  }
  void skip(const model::Location& location, SkipReason reason) override {
    add(others, location.path, name_of(reason));
  }
  void error(const model::Location& location, const Failure& failure) override {
    add(others, location.path, name_of(failure.reason));
  }
  void warning(std::string_view message) override { add(warnings, "warning:", message); }
  void progress(const model::Totals& /*totals*/, const model::QueueDepths& /*queues*/) override {}

  Lines secrets;
  Lines details;
  Lines in_head;
  Lines others;
  Lines warnings;
  model::Finding last;
  model::Totals totals;

 private:
  void add(Lines& lines, std::string_view subject, std::string_view text) {
    const std::lock_guard lock(mutex_);
    lines.insert(std::string(subject) + " " + std::string(text));
  }

  std::mutex mutex_;
};

class GitScan : public ::testing::Test {
 protected:
  Result<ScanResult> try_scan(scan::GitMode mode, const std::string& place = ".") {
    options.git = mode;
    options.paths = {repository.path(place)};
    events = std::make_unique<GitEvents>();
    return run(options, rules, *events, StopFlag());
  }

  Lines secrets(scan::GitMode mode, const std::string& place = ".") {
    const Result<ScanResult> result = try_scan(mode, place);
    if (!result) return {result.error().message};
    const model::Totals& totals = events->totals = result->totals;
    EXPECT_EQ(totals.files_seen, totals.files_scanned + totals.files_skipped + totals.files_failed);
    EXPECT_EQ(totals.files_seen, totals.files_announced);
    return events->secrets;
  }

  Lines history(const std::string& place = ".") { return secrets(scan::GitMode::history, place); }
  Lines staged(const std::string& place = ".") { return secrets(scan::GitMode::staged, place); }
  Lines range(const std::string& commits) {
    options.git_range = commits;
    return secrets(scan::GitMode::range);
  }

  testing::Random random;
  const std::string one = random.github_token();
  const std::string two = random.github_token();
  const std::string three = random.github_token();
  TestRepository repository;
  rules::RuleSet rules = rules::builtin_rules();
  scan::ScanOptions options;
  std::unique_ptr<GitEvents> events;
};

}  // namespace uscan::pipeline
