#include <gtest/gtest.h>

#include <cerrno>
#include <cstdlib>
#include <thread>

#include "report/rig.h"
#include "uscan/report/sorter.h"

namespace uscan::report {
namespace {

std::vector<Finding> many(Rig& rig, size_t count) {
  std::vector<Finding> batch(count);
  for (size_t i = 0; i < count; ++i) batch[i] = rig.finding("a", "value", i + 1);
  return batch;
}

TEST(Reporter, WritesJsonLinesAtOnceAndOnlyFindingsByDefault) {
  Rig rig;
  model::EventSink& reporter = rig.start();
  auto batch = many(rig, 1);
  reporter.findings(batch);
  EXPECT_EQ(count_of("\n", rig.text), 1U);
  reporter.skip({"b"}, SkipReason::binary);
  reporter.error({"c"}, {ErrorReason::open, "denied"});
  reporter.progress({}, {});
  const Counts counts = rig.finish().counts;
  EXPECT_EQ(count_of("\n", rig.text), 1U);
  EXPECT_EQ(counts.errors, 1U);
  EXPECT_EQ(counts.skips[static_cast<size_t>(SkipReason::binary)], 1U);
  EXPECT_EQ(rig.failed_paths, std::vector<std::string>{"c"});
}

TEST(Reporter, ListsOtherEventsWhenAskedWithTheSummaryLast) {
  Rig rig;
  rig.options.events = rig.options.progress_events = rig.options.sort = true;
  model::EventSink& reporter = rig.start();
  reporter.error({"c"}, {ErrorReason::open, "denied"});
  reporter.skip({"b"}, SkipReason::too_large);
  reporter.progress({}, {.chunk_queue = 7});
  EXPECT_TRUE(holds(std::exchange(rig.text, ""), R"("chunk_queue":7)"));
  rig.finish();
  EXPECT_TRUE(rig.text.starts_with(R"({"type":"skip","path":"b","reason":"too-large"}
{"type":"error","path":"c","reason":"open","message":"denied"}
{"type":"summary","version":"1.2.3","status":"incomplete",)"));

  EXPECT_TRUE(holds(rig.report({}), R"("status":"complete")"));
  rig.start();
  rig.finish(true);
  EXPECT_TRUE(holds(rig.text, R"("status":"interrupted")"));
}

TEST(Reporter, ShowsTextWhileALongScanRuns) {
  Rig rig(Format::text);
  model::EventSink& reporter = rig.start();
  auto batch = many(rig, 1);
  reporter.findings(batch);
  reporter.progress({.elapsed_ms = 100}, {});
  EXPECT_EQ(rig.text, "");
  reporter.progress({.elapsed_ms = 1500}, {});
  EXPECT_EQ(count_of("[acme]", rig.text), 1U);
  rig.finish();
  EXPECT_EQ(count_of("[acme]", rig.text), 1U);
}

TEST(Reporter, StopsTheScanAtTheFirstFailedWrite) {
  Rig rig;
  rig.write_errno = ENOSPC;
  rig.report(many(rig, 1000));
  EXPECT_TRUE(rig.stop.raised());
  EXPECT_EQ(rig.writes, 1U);
}

TEST(Reporter, FailsWhenItHasNowhereToSort) {
  const char* const given = std::getenv("TMPDIR");
  const std::string before = given != nullptr ? given : "/tmp";
  const testing::ScratchDirectory scratch;
  ::setenv("TMPDIR", scratch.path("absent").c_str(), 1);
  Rig rig(Format::sarif);
  rig.report(many(rig, 20000));
  ::setenv("TMPDIR", before.c_str(), 1);
  EXPECT_TRUE(holds(rig.outcome.failure.value_or(Error{}).message, "absent"));
  EXPECT_TRUE(rig.stop.raised());
  EXPECT_EQ(rig.text, "");
}

TEST(Reporter, LosesNothingBetweenThreads) {
  for (const Format format : {Format::jsonl, Format::sarif}) {
    Rig rig(format);
    rig.rules.allowlists.push_back({.paths = {"^b$"}});
    model::EventSink& reporter = rig.start();
    const auto work = [&] {
      auto batch = many(rig, 1000);
      batch.push_back(rig.finding("b", "value"));
      reporter.findings(batch);
    };
    std::array threads = {std::thread(work), std::thread(work), std::thread(work)};
    for (std::thread& thread : threads) thread.join();
    const Counts counts = rig.finish().counts;
    EXPECT_EQ(counts.findings, 3000U);
    EXPECT_EQ(counts.suppressed, 3U);
    EXPECT_EQ(count_of("secret_id", rig.text), 3000U);
    EXPECT_TRUE(rig.only_whole_lines);
  }
}

TEST(Sorter, AgreesWithASortInMemoryWhateverItsBudget) {
  using Owned = std::tuple<bool, std::string, uint64_t, std::string>;
  testing::Random random;
  for (const size_t memory : {1, 300, 5000, 1 << 20}) {
    Sorter sorter(memory);
    std::vector<Owned> added;
    for (int i = 0; i < 500; ++i) {
      const auto& [last, path, offset, text] = added.emplace_back(
          i % 50 == 0, random.bytes(random.below(2)), random.below(3), random.bytes(i % 97 == 0 ? 9000 : i % 20));
      ASSERT_TRUE(sorter.add({last, path, offset, text}));
    }
    std::sort(added.begin(), added.end());
    std::vector<Owned> drained;
    const auto keep = [&](const Record& record) {
      drained.emplace_back(record.in_appendix, record.path, record.offset, record.text);
      return true;
    };
    ASSERT_TRUE(sorter.drain(keep));
    ASSERT_TRUE(sorter.drain(keep));  // Empty by now.
    EXPECT_TRUE(drained == added) << memory;
  }
}

}  // namespace
}  // namespace uscan::report
