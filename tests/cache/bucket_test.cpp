#include "../../src/cache/bucket.h"

#include <gtest/gtest.h>

#include "support/fixtures.h"

namespace uscan::cache {
namespace {

std::vector<Entry> entries_of(size_t count, uint16_t day) {
  testing::Random random(day);
  std::vector<Entry> entries(count, {.day = day});
  for (Entry& entry : entries) random.bytes(entry.key.size()).copy(entry.key.data(), entry.key.size());
  return entries;
}

TEST(Bucket, MakesRoomByDroppingWhatWasUnusedLongest) {
  std::vector<Entry> entries;
  std::vector<Entry> old = entries_of(kMostEntriesPerBucket, 1);
  EXPECT_TRUE(merge(entries, old).empty());
  old.front().day = 2;
  std::vector<Entry> fresh = entries_of(kMostEntriesPerBucket - 1, 2);
  fresh.push_back(old.front());
  EXPECT_EQ(merge(entries, fresh).size(), kMostEntriesPerBucket - 1);
  entries = parse_bucket(bytes_of(entries));
  for (const Entry& entry : fresh) ASSERT_NE(find(entries, entry.key), nullptr);
  EXPECT_EQ(find(entries, old.back().key), nullptr);
}

TEST(Bucket, ANoteKeepsItsSkipsAndALostOneIsAMiss) {
  const std::optional<Memory> memory =
      parse_note(note_of({{{"", SkipReason::archive}, {"!a", SkipReason::binary}}, 7}));
  ASSERT_TRUE(memory && memory->skips.size() == 2);
  EXPECT_EQ(memory->files, 7);
  EXPECT_TRUE(memory->skips[1].path == "!a" && memory->skips[1].reason == SkipReason::binary);
  EXPECT_FALSE(parse_note(""));
}

}  // namespace
}  // namespace uscan::cache
