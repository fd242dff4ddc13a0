#include "uscan/report/distinct_counter.h"

#include <gtest/gtest.h>

#include "support/fixtures.h"

namespace uscan::report {
namespace {

uint64_t count_of_twice(size_t distinct) {
  DistinctCounter counter;
  for (int round = 0; round < 2; ++round) {
    testing::Random random;
    for (size_t i = 0; i < distinct; ++i) {
      model::Digest digest{};
      random.bytes(8).copy(digest.data(), 8);
      counter.add(digest);
    }
  }
  return counter.count();
}

TEST(DistinctCounter, IsExactUpToItsSizeAndCloseBeyond) {
  EXPECT_EQ(count_of_twice(0), 0);
  EXPECT_EQ(count_of_twice(DistinctCounter::kKept), DistinctCounter::kKept);
  EXPECT_NEAR(count_of_twice(200'000), 200'000, 3'000);
}

}  // namespace
}  // namespace uscan::report
