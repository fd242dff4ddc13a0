#include "harness.h"

namespace uscan::unpack {
namespace {

using testing::repeat;

ByPath limit_at(const std::string& path) { return {{path, "limit"}}; }

// Reads nothing, for inputs whose contents would not fit in memory.
class Messages final : public Visitor {
 public:
  explicit Messages(std::string_view bytes) {
    MemorySource source(bytes);
    unpack(source, "", {}, {}, *this);
  }

  void leaf(std::string_view /*members*/, Content /*content*/, ByteSource& /*bytes*/) override {}
  void skipped(std::string_view /*members*/, SkipReason /*reason*/) override {}
  void failed(std::string_view /*members*/, const Failure& failure) override {
    text.append(name_of(failure.reason)).append(": ").append(failure.message);
  }

  std::string text;
};

TEST(Limits, Depth) {
  std::string nested = "a";
  for (int depth = 0; depth < 8; ++depth) nested = zipped({{"z", nested}});
  EXPECT_EQ(unpack_bytes(nested).contents, ByPath({{repeat("!z", 8), "a"}}));
  const std::string deeper = zipped({{"z", nested}, {"next", "b"}});
  EXPECT_TRUE(unpack_bytes(deeper) == Unpacked({{{"!next", "b"}}, limit_at(repeat("!z", 8))}));
  EXPECT_EQ(unpack_bytes(deeper, {.max_depth = 9}).errors, ByPath());
}

TEST(Limits, ACompressedTarIsOneLevelButCompressionAloneCounts) {
  EXPECT_EQ(unpack_bytes(gzipped(archived("ustar", {{"m", "a"}})), {.max_depth = 1}).errors, ByPath());
  EXPECT_EQ(unpack_bytes(gzipped(gzipped("a")), {.max_depth = 1}).errors, limit_at(""));
}

TEST(Limits, ExpandedSizeCoversAllMembersAndKeepsWhatFits) {
  const std::string zip = archived("zip", {{"a", std::string(60'000, 'a')}, {"b", std::string(60'000, 'b')}});
  EXPECT_EQ(unpack_bytes(zip, {.max_expanded_size = 120'000}).errors, ByPath());
  Unpacked result = unpack_bytes(zip, {.max_expanded_size = 100'000});
  EXPECT_EQ(result.errors, limit_at(""));
  EXPECT_EQ(result.contents["!a"].size() + result.contents["!b"].size(), 100'000);
}

TEST(Limits, TheDefaultExpandedSizeStopsABomb) {
  const std::string frame = piped("zstd", std::string(16 << 20, ' '));
  EXPECT_TRUE(Messages(repeat(frame, 65)).text.starts_with("limit: expands to more than 1073741824 bytes"));
}

TEST(Limits, ZipMembersThatShareTheirDataAreCountedEachTime) {
  const std::string zip = zipped({{"m", std::string(10'000, 'a')}});
  const size_t begin = zip.find("PK\1\2");
  const std::string directory = repeat(zip.substr(begin, zip.find("PK\5\6") - begin), 500);
  const std::string bomb = zip.substr(0, begin) + directory + "PK\5\6" + little(0, 8) + little(directory.size(), 4) +
                           little(begin, 4) + little(0, 2);
  EXPECT_EQ(unpack_bytes(bomb, {.max_expanded_size = 1'000'000}).errors, limit_at(""));
}

TEST(Limits, MemberCount) {
  const std::string empty_member = "m/              0           0     0     644     0         `\n";
  const std::string many = piped("zstd", repeat(empty_member, 100'000));
  EXPECT_EQ(Messages(piped("zstd", "!<arch>\n") + repeat(many, 41)).text, "limit: holds more than 4000000 members");
}

TEST(Limits, PdfValues) {
  const std::string values = piped("zstd", repeat("[" + repeat("/", 998) + "]", 1000));
  const std::string start = piped("zstd", "%PDF-1.7 1 0 obj<</BBox[]>>stream\n");
  EXPECT_TRUE(
      Messages(start + repeat(values, 41)).text.ends_with("limit: takes more than 40000000 PDF values to read"));
}

TEST(Limits, AHugeWindowIsRefusedOnlyOnceItFills) {
  EXPECT_EQ(Messages(piped("cat | zstd --long=30", "small")).text, "");
  EXPECT_TRUE(has(Messages(piped("head -c 80M /dev/zero | zstd -1 --long=30", "")).text, "decompression window"));
}

TEST(Limits, WithArchivesOffDocumentsAreStillRead) {
  const Limits off{.open_archives = false};
  EXPECT_TRUE(unpack_bytes(zipped({{"m", "a"}}), off) == Unpacked({{}, {}, {{"", "archive"}}}));
  const std::string docx = zipped({{"[Content_Types].xml", "<Types/>"}, {"word/document.xml", "<p><t>a</t></p>"}});
  EXPECT_EQ(unpack_bytes(docx, off).contents["!word/document.xml"], "a\n");
}

TEST(Limits, AStopEndsItWithoutAnError) {
  StopFlag stop;
  stop.raise();
  const std::string zip = zipped({{"m", "a"}});
  MemorySource source(zip);
  EXPECT_TRUE(unpack_source(source, {}, stop) == Unpacked());
}

}  // namespace
}  // namespace uscan::unpack
