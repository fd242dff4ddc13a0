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
  // Every scan also checks that the file counts add up, and that the I/O mode it was given really ran.
  void run(const fs::RingFactory& make_ring = fs::make_ring) {
    static const rules::RuleSet rules = rules::builtin_rules();
    sink.emplace().wanted = needs;
    const Result<ScanResult> result = pipeline::run(options, rules, *sink, stop, make_ring);
    ASSERT_TRUE(result) << result.error().message;
    totals = result->totals;
    EXPECT_EQ(totals.files_seen, totals.files_scanned + totals.files_skipped + totals.files_failed);
    if (!io_mode_ || totals.files_seen == 0) return;
    EXPECT_EQ(totals.ring_reads, *io_mode_ != 2 && has_io_uring());
    EXPECT_EQ(counted(model::IoCounter::reads_submitted) > 0, totals.ring_reads);
    EXPECT_EQ(counted(model::IoCounter::open_ops_submitted) > 0, *io_mode_ == 0 && has_io_uring());
  }

  // The ring with and without its own open and stat, then blocking calls.
  static constexpr int kIoModes = 3;
  void use_io_mode(size_t mode) {
    io_mode_ = mode;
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

 private:
  std::optional<size_t> io_mode_;
};

}  // namespace uscan::pipeline
