#include <set>

#include "faulty_ring.h"
#include "scan_fixture.h"

namespace uscan::pipeline {
namespace {

using model::IoCounter;
using testing::kFiller;
using testing::Random;

// Files of many sizes, each with one secret at its end.
class RingFaults : public ScanFixture {
 protected:
  static constexpr size_t kFiles = 40;

  void SetUp() override {
    if (!has_io_uring()) GTEST_SKIP() << "io_uring is denied here, so no ring is ever made";
    for (size_t file = 0; file < kFiles; ++file) {
      const size_t lines = random.below(file % 4 == 0 ? 2000 : 100);
      scratch.write(std::to_string(file), testing::repeat(kFiller, lines) + random.github_token());
    }
    options.tuning = {.threads = 2, .chunk_size = 4096, .io_depth = 8};
    run();
    expected = sink->described();
    ASSERT_EQ(expected.size(), kFiles);
  }

  static auto sometimes(int error, std::optional<Operation> only = std::nullopt) {
    return [=](Operation operation, Random& dice) {
      return only.value_or(operation) == operation && dice.below(6) == 0 ? error : 0;
    };
  }

  void expect_nothing_lost() {
    EXPECT_EQ(sink->described(), expected);
    EXPECT_TRUE(sink->errors.empty());
  }

  // Each file has its finding or one error, and some have the error.
  void expect_errors_for_what_was_lost(ErrorReason reason) {
    std::set<std::string> accounted;
    for (const model::Finding& finding : sink->found) accounted.insert(finding.file);
    for (const auto& [path, its_reason] : sink->errors) {
      EXPECT_EQ(its_reason, reason);
      EXPECT_EQ(sink->errors.count(path), 1);
      accounted.insert(path);
    }
    EXPECT_EQ(accounted.size(), kFiles);
    EXPECT_EQ(totals.files_failed, sink->errors.size());
    EXPECT_GT(totals.files_failed, 0);
  }

  std::vector<std::string> expected;
};

TEST_F(RingFaults, ShortReadsInterruptionsAndReorderingLoseNothing) {
  for (uint64_t seed = 1; seed <= 4; ++seed) {
    const auto passing_errors = [](size_t call) { return std::array{0, EINTR, 0, EAGAIN, 0, EBUSY, 0}[call % 7]; };
    run(faulty_rings({seed, sometimes(EINTR), true, passing_errors}));
    expect_nothing_lost();
    EXPECT_GT(counted(IoCounter::short_reads), 0);
    EXPECT_EQ(counted(IoCounter::reads_submitted), counted(IoCounter::reads_completed));
  }
}

TEST_F(RingFaults, WhatTheRingRefusesIsDoneWithBlockingCalls) {
  for (const int error : {EAGAIN, EINVAL, EOPNOTSUPP}) {
    run(faulty_rings({.error = sometimes(error)}));
    expect_nothing_lost();
    EXPECT_GT(counted(IoCounter::open_stat_fallbacks), 0);
  }
}

TEST_F(RingFaults, ARequiredOpcodeIsNotReplacedInSilence) {
  options.open_stat = fs::IoChoice::uring;
  run(faulty_rings({.error = sometimes(EINVAL, Operation::stat)}));
  expect_errors_for_what_was_lost(ErrorReason::open);
}

TEST_F(RingFaults, AnIoErrorFailsOnlyItsFile) {
  run(faulty_rings({.error = sometimes(EIO, Operation::read), .short_reads = true}));
  expect_errors_for_what_was_lost(ErrorReason::read);
  run(faulty_rings({.error = sometimes(EIO, Operation::open)}));
  expect_errors_for_what_was_lost(ErrorReason::open);
}

TEST_F(RingFaults, FindingsBeforeAReadErrorAreKept) {
  options.paths = {scratch.write("large", random.github_token() + "\n" + testing::repeat(kFiller, 5000))};
  run(faulty_rings({.error = [reads = 0](Operation operation, Random&) mutable {
    return operation == Operation::read && ++reads == 2 ? EIO : 0;
  }}));
  EXPECT_EQ(sink->found.size(), 1);
  EXPECT_EQ(totals.files_failed, 1);
}

TEST_F(RingFaults, AfterAFailedSubmitTheRestIsReadWithoutTheRing) {
  run(faulty_rings({.submit_error = [](size_t call) { return call == 4 ? ENXIO : 0; }}));
  expect_errors_for_what_was_lost(ErrorReason::read);
  EXPECT_GE(sink->found.size(), kFiles - 16);
}

TEST_F(RingFaults, AStuckOperationIsATimeout) {
  options.io_timeout_seconds = 1;
  for (const Operation operation : {Operation::open, Operation::stat, Operation::read}) {
    run(faulty_rings({.error = sometimes(Faults::kStall, operation)}));
    expect_errors_for_what_was_lost(ErrorReason::timeout);
  }
}

TEST_F(RingFaults, ARefusedRingMeansBlockingCallsAndSaysSo) {
  run([](const fs::RingOptions&, std::vector<std::string>&) -> Result<std::unique_ptr<fs::Ring>> {
    return Error{"no"};
  });
  expect_nothing_lost();
  EXPECT_FALSE(totals.ring_reads);
  EXPECT_EQ(sink->warnings.size(), 1);
}

TEST_F(RingFaults, AStopDrainsTheRingAndStillCountsEveryFile) {
  run(faulty_rings({.submit_error = [&](size_t call) {
    if (call == 5) stop.raise();
    return 0;
  }}));
  EXPECT_LT(totals.files_scanned, kFiles);
  EXPECT_TRUE(sink->errors.empty());
}

// The size at the time of opening is the one that counts.
TEST_F(RingFaults, AFileMayShrinkOrGrowWhileItIsRead) {
  const std::string first = random.github_token() + "\n";
  for (const size_t lines_then : {0, 6000}) {
    options.paths = {scratch.write("changing", first + testing::repeat(kFiller, 3000))};
    run(faulty_rings({.error = [&, reads = 0](Operation operation, Random&) mutable {
      if (operation == Operation::read && reads++ == 0)
        scratch.write("changing", first + testing::repeat(kFiller, lines_then));
      return 0;
    }}));
    EXPECT_EQ(sink->found.size(), 1);
    EXPECT_EQ(totals.bytes_scanned, first.size() + kFiller.size() * std::min<size_t>(lines_then, 3000));
  }
}

TEST_F(RingFaults, AFileMayVanishOrTurnIntoAFifoBeforeItIsOpened) {
  options.paths = {scratch.path("0"), scratch.path("1")};
  options.tuning.io_threads = 1;
  run([&](const fs::RingOptions& wanted, std::vector<std::string>& warnings) {
    scratch.shell("rm 0 1; mkfifo 1");
    return fs::make_ring(wanted, warnings);
  });
  EXPECT_EQ(sink->errors, (decltype(sink->errors){{scratch.path("0"), ErrorReason::open}}));
  EXPECT_EQ(sink->skips, (decltype(sink->skips){{scratch.path("1"), SkipReason::special}}));
}

}  // namespace
}  // namespace uscan::pipeline
