#include <gtest/gtest.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "scan_fixture.h"

namespace uscan::pipeline {
namespace {

using model::IoCounter;

class RingStat : public ScanFixture {};

TEST_F(RingStat, ALongWarmScanLeavesTheRingOutOnlyIfNothingAsksForIt) {
  if (!has_io_uring()) GTEST_SKIP() << "io_uring is denied here, so no ring is ever made";
  constexpr size_t kFiles = 1200;
  for (size_t file = 0; file < kFiles; ++file) scratch.write(std::to_string(file), random.github_token());
  options.tuning = {.threads = 1};

  options.open_stat = fs::IoChoice::uring;
  run();
  const std::vector<std::string> expected = sink->described();
  ASSERT_EQ(expected.size(), kFiles);
  EXPECT_EQ(counted(IoCounter::stat_ops_completed), kFiles);

  options.open_stat = fs::IoChoice::automatic;
  options.io_timeout_seconds = 60;
  run();
  EXPECT_EQ(counted(IoCounter::stat_ops_completed), kFiles);

  options.io_timeout_seconds.reset();
  run();
  EXPECT_EQ(sink->described(), expected);
  EXPECT_EQ(counted(IoCounter::open_ops_completed), kFiles);
  EXPECT_EQ(counted(IoCounter::open_stat_fallbacks), 0);
  EXPECT_GE(counted(IoCounter::stat_ops_completed), 1000);
  // Elsewhere, as on an overlay, even cached opens may go to a kernel thread and so look stalled.
  struct stat status {};
  ASSERT_EQ(::stat(scratch.path().c_str(), &status), 0);
  if (major(status.st_dev) != 0) {
    EXPECT_LT(counted(IoCounter::stat_ops_completed), kFiles);
  }
}

}  // namespace
}  // namespace uscan::pipeline
