#include <sys/resource.h>

#include "scan_fixture.h"
#include "uscan/base/base64.h"
#include "uscan/pipeline/io_plan.h"

namespace uscan::pipeline {
namespace {

using namespace std::string_literals;
using model::IoCounter;
using testing::kFiller;
using testing::repeat;
using Scan = ScanFixture;

TEST_F(Scan, EveryFileIsScannedOrSkippedForAReason) {
  scratch.write("empty", "");
  scratch.write("binary", repeat("\x01\x00\xff\x90\x00\x00\x13"s, 9) + random.github_token());
  scratch.write("large", repeat(kFiller, 1000));
  options.max_file_size = 10'000;
  for (int mode = 0; mode < kIoModes; ++mode) {
    use_io_mode(mode);
    options.limits.binary = false;
    run();
    EXPECT_EQ(sink->skips, (decltype(sink->skips){{scratch.path("binary"), SkipReason::binary},
                                                  {scratch.path("large"), SkipReason::too_large}}));
    EXPECT_EQ(totals.files_scanned, 1);
    options.limits.binary = true;
    run();
    EXPECT_EQ(sink->found.size(), 1);
  }
}

TEST_F(Scan, ContentDecidesWhatIsAnArchive) {
  scratch.write("inner", repeat(kFiller, 20'000) + random.github_token());
  scratch.write("text.zip", random.github_token());
  scratch.shell("tar czf named.tgz inner; tar cf unnamed inner; rm inner; head -c 30 named.tgz > cut.gz");
  for (int mode = 0; mode < kIoModes; ++mode) {
    use_io_mode(mode);
    run();
    EXPECT_EQ(sink->found.size(), 3);
    EXPECT_EQ(sink->errors, (decltype(sink->errors){{scratch.path("cut.gz"), ErrorReason::corrupt}}));
    EXPECT_EQ(totals.files_seen, 4);
    EXPECT_EQ(std::pair(counted(IoCounter::archives_routed), counted(IoCounter::archives_sniffed)),
              std::pair(3UL, 1UL));
  }
}

TEST_F(Scan, TheSmallestSettingsAndFewDescriptorsLoseNothing) {
  for (int file = 0; file < 150; ++file) scratch.write(std::to_string(file) + "/f", random.github_token());
  scratch.shell("gzip 1*/f");
  options.tuning = {.io_threads = 1, .io_depth = 1, .pool_buffers = 1, .max_in_flight_files = 1, .file_queue = 1};
  run();
  EXPECT_EQ(sink->found.size(), 150);

  options.tuning = {.threads = 8};
  const auto scan_with_few = [&] {
    const rlimit few{32, 32};
    ::closefrom(STDERR_FILENO + 1);
    ::setrlimit(RLIMIT_NOFILE, &few);
    run();
    std::_Exit(sink->found.size() == 150 && sink->errors.empty() ? 0 : 1);
  };
  EXPECT_EXIT(scan_with_few(), ::testing::ExitedWithCode(0), "");
}

TEST_F(Scan, OptionalKernelFeaturesChangeNoFinding) {
  for (int file = 0; file < 20; ++file) {
    scratch.write(std::to_string(file), repeat(kFiller, random.below(9000)) + random.github_token());
  }
  for (bool* feature : {&options.registered_buffers, &options.pin_threads, &options.sqpoll}) {
    *feature = true;
    run();
    EXPECT_EQ(sink->found.size(), 20);
    options.io_timeout_seconds = 60;
  }
}

TEST_F(Scan, MarkersCoverTheirOwnLineOrTheNext) {
  const std::string token = random.github_token();
  const std::vector<std::pair<std::string, bool>> cases = {
      {token + " # uscan:allow", true},
      {"/* gitleaks:allow */ " + token, true},
      {token + " # pragma: allowlist secret", true},
      {"# uscan:allow-next-line\r\n" + token, true},
      {"# uscan:allow-next-line\n# uscan:allow-next-line " + token, true},
      {token + " # uscan:allow-next-line", false},
      {"# uscan:allow-next-line\n\n" + token, false},
      {"# uscan:allow\n" + token + "\n# uscan:allow", false},
      {token + std::string(9000, ' ') + "uscan:allow", false}};
  for (const auto& [text, is_allowed] : cases) {
    scratch.write("file", text);
    run();
    ASSERT_EQ(sink->found.size(), 1);
    EXPECT_EQ(sink->found[0].allowed_inline, is_allowed) << text;
  }
}

TEST_F(Scan, AnExcerptIsClippedAndShowsNoSecret) {
  const std::string word = random.password();
  const std::string encoded = encode_base64("see " + random.github_token() + " here");
  scratch.write("a.env", repeat("é", 90) + " " + encoded + " " + word + " " + random.github_token() + " db_pass" +
                             "word='" + word + "'\r\n");
  needs.excerpt = true;
  run();
  ASSERT_EQ(sink->found.size(), 3);
  EXPECT_TRUE(sink->found[0].excerpt.before.starts_with("…é"));
  EXPECT_TRUE(sink->found[0].excerpt.before.ends_with("é ********"));
  EXPECT_EQ(sink->found[1].excerpt.before, "…******** ******** ");
  EXPECT_EQ(sink->found[1].excerpt.after, " db_pass"s + "word='********'");
}

TEST(Tuning, WhatIsNotGivenAdaptsToWhatIs) {
  constexpr Machine kLarge{.cpus = 128, .descriptors = 60'000};
  const scan::Tuning usual = *resolve_tuning({}, kLarge);
  EXPECT_LE(usual.pool_buffers * usual.chunk_size, 32 << 20);
  EXPECT_EQ(resolve_tuning({.ring_entries = 4}, kLarge)->io_depth, 3);
  EXPECT_EQ(resolve_tuning({.pool_buffers = 3}, kLarge)->io_threads, 3);
  EXPECT_EQ(resolve_tuning({.io_depth = 1000}, kLarge)->ring_entries, 1024);
  EXPECT_LE(resolve_tuning({}, {.cpus = 128, .descriptors = 45})->max_in_flight_files, 45 / 2);
}

TEST(Tuning, AnImpossibleSetNamesItsFlags) {
  constexpr Machine kSmall{.cpus = 2, .descriptors = 1000};
  EXPECT_EQ(resolve_tuning({.ring_entries = 8, .io_depth = 8}, kSmall).error().message,
            "--io-depth (8) must be less than --ring-entries (8)");
  EXPECT_EQ(resolve_tuning({.io_threads = 2, .io_depth = 4, .pool_buffers = 7}, kSmall).error().message,
            "--pool-buffers (7) must be at least --io-threads (2) times --io-depth (4)");
}

TEST(IoPlan, FallsBackOnlyFromWhatWasNotRequired) {
  constexpr fs::Capabilities kDenied{.ring_errno = EPERM, .openat2 = true};
  constexpr fs::Capabilities kOld{.ring_read = true, .ring_openat = true};
  EXPECT_FALSE(plan_io({}, {}, kDenied)->use_rings);
  EXPECT_FALSE(plan_io({.backend = fs::IoChoice::uring}, {}, kDenied));
  EXPECT_TRUE(plan_io({}, {}, kOld)->use_rings);
  EXPECT_FALSE(plan_io({}, {}, kOld)->reader.open_stat);
  EXPECT_FALSE(plan_io({.open_stat = fs::IoChoice::uring}, {}, kOld));
  EXPECT_FALSE(plan_io({.resolve = fs::Resolve::beneath}, {}, kOld));
}

}  // namespace
}  // namespace uscan::pipeline
