#pragma once

#include <gtest/gtest.h>

#include "support/fixtures.h"
#include "support/recording_sink.h"
#include "uscan/fs/capabilities.h"
#include "uscan/pipeline/scan.h"
#include "uscan/rules/config.h"

namespace uscan::pipeline {

// Whole scans of a scratch directory with the built-in rules.
class ScanFixture : public ::testing::Test {
 protected:
  // Every scan also checks that the file counts add up.
  void run(const fs::RingFactory& make_ring = fs::make_ring) {
    static const rules::RuleSet rules = rules::builtin_rules();
    sink.emplace().wanted = needs;
    const Result<ScanResult> result = pipeline::run(options, rules, *sink, stop, make_ring);
    ASSERT_TRUE(result) << result.error().message;
    totals = result->totals;
    EXPECT_EQ(totals.files_seen, totals.files_scanned + totals.files_skipped + totals.files_failed);
  }

  // The ring with and without its own open and stat, then blocking calls.
  static constexpr int kIoModes = 3;
  void use_io_mode(size_t mode) {
    options.backend = mode == 2 ? fs::IoChoice::blocking : fs::IoChoice::automatic;
    options.open_stat = mode == 1 ? fs::IoChoice::blocking : fs::IoChoice::automatic;
  }

  static bool has_io_uring() { return fs::probe_capabilities().ring_read; }
  uint64_t counted(model::IoCounter counter) const { return totals.io[static_cast<size_t>(counter)]; }

  testing::Random random;
  testing::ScratchDirectory scratch;
  scan::ScanOptions options{.paths = {scratch.path()}};
  model::EventSink::Needs needs;
  StopFlag stop;
  std::optional<testing::RecordingSink> sink;
  model::Totals totals;
};

}  // namespace uscan::pipeline
