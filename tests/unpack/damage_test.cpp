#include "harness.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;

std::string noise(size_t size) { return testing::Random().text(size); }
Members three() { return {{"a", "first"}, {"b", "second " + noise(2000)}, {"c", "third"}}; }

std::string flipped(std::string bytes, size_t at) {
  bytes.at(at) = static_cast<char>(bytes.at(at) ^ 0x10);
  return bytes;
}

TEST(Damage, ACutStreamGivesWhatItHas) {
  const std::string text = noise(400'000);
  for (const std::string command : {"gzip", "bzip2 -1", "xz -0", "zstd", "lz4 -q -B4"}) {
    const std::string packed = piped(command, text);
    Unpacked result = unpack_bytes(packed.substr(0, packed.size() * 3 / 4));
    EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}})) << command;
    EXPECT_TRUE(result.contents[""].size() > 100'000 && text.starts_with(result.contents[""])) << command;
  }
}

TEST(Damage, AWrongChecksumLosesNothing) {
  const std::string gzip = gzipped("text");
  EXPECT_TRUE(unpack_bytes(flipped(gzip, gzip.size() - 6)) == Unpacked({{{"", "text"}}, {{"", "corrupt"}}}));
  const std::string zip = zipped(three());
  const Unpacked result = unpack_bytes(flipped(zip, zip.find("second") + 6));
  EXPECT_EQ(result.errors, ByPath({{"!b", "corrupt"}}));
  EXPECT_TRUE(result.contents.size() == 3 && result.contents.at("!b").starts_with("second"));
}

TEST(Damage, AGoodStreamAfterADamagedOneIsRead) {
  Unpacked result = unpack_bytes(flipped(gzipped(noise(300)), 12) + gzipped("later"));
  EXPECT_TRUE(result.contents[""].ends_with("later"));
  EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}}));
}

TEST(Damage, ACutArchiveNamesTheMemberOnce) {
  for (const char* format : {"ustar", "newc", "argnu", "zip --options zip:compression=store"}) {
    const std::string packed = archived(format, three());
    Unpacked result = unpack_bytes(packed.substr(0, packed.find("second") + 1000));
    EXPECT_EQ(result.errors, ByPath({{"!b", "corrupt"}})) << format;
    EXPECT_EQ(result.contents["!a"], "first") << format;
    EXPECT_EQ(result.contents["!b"].size(), 1000) << format;
  }
}

TEST(Damage, NoCutGoesUnreported) {
  for (const std::string& packed : {gzipped(archived("pax", three())), archived("7zip", three()), zipped(three())}) {
    for (size_t size = 10; size < packed.size(); size += 37) {
      EXPECT_FALSE(unpack_bytes(packed.substr(0, size)).errors.empty()) << size << " of " << packed.size();
    }
  }
}

TEST(Damage, OnlyTheOutermostCauseIsReported) {
  const std::string packed = gzipped(archived("ustar", {{"a", "first"}, {"b.gz", gzipped(noise(100'000))}}));
  Unpacked result = unpack_bytes(packed.substr(0, packed.size() / 2));
  EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}}));
  EXPECT_EQ(result.contents["!a"], "first");
}

TEST(Damage, ADamagedTarHeaderLosesOnlyTheName) {
  const std::string tar = archived("ustar", three());
  for (const size_t header : {0, 1024}) {
    Unpacked result = unpack_bytes(flipped(tar, header));
    EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}}));
    EXPECT_TRUE(result.contents[""].starts_with(header == 0 ? "first" : "second"));
    EXPECT_EQ(result.contents["!c"], "third");
  }
}

TEST(Damage, AZipWithoutItsDirectoryStillGivesItsMembers) {
  const std::string zip = archived("zip", three());
  Unpacked result = unpack_bytes(zip.substr(0, zip.find("PK\1\2")));
  EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}}));
  EXPECT_EQ(result.contents["!a"] + result.contents["!c"], "firstthird");
}

TEST(Damage, EncryptedMembersAreNamed) {
  for (const std::string cipher : {"zipcrypt", "aes256"}) {
    const std::string locked = archived("zip --passphrase x --options zip:encryption=" + cipher, {{"m", "a"}});
    const Unpacked result = unpack_bytes(zipped({{"locked.zip", locked}, {"plain", "b"}}));
    EXPECT_EQ(result.errors, ByPath({{"!locked.zip!m", "encrypted"}}));
    EXPECT_EQ(result.contents, ByPath({{"!plain", "b"}}));
  }
}

TEST(Damage, UnsupportedFormatsAndMethodsAreErrors) {
  EXPECT_EQ(unpack_bytes("\x89LZO\0\r\n\x1a\n"s).errors, ByPath({{"", "unsupported"}}));
  std::string zip = zipped(three());
  zip.at(8) = zip.at(zip.find("PK\1\2") + 10) = 98;  // PPMd.
  Unpacked result = unpack_bytes(zip);
  EXPECT_EQ(result.errors, ByPath({{"!a", "unsupported"}}));
  EXPECT_EQ(result.contents["!c"], "third");
}

TEST(Damage, AReadErrorKeepsItsReason) {
  for (const std::string& packed : {archived("ustar", three()), zipped(three()), gzipped(noise(9000))}) {
    MemorySource nothing("");
    ReplaySource failing(std::string_view(packed).substr(0, 2000), nothing, Failure{ErrorReason::read, "I/O error"});
    struct Unseekable final : ByteSource {
      explicit Unseekable(ByteSource& wrapped) : source(wrapped) {}
      ReadResult read(std::span<char> into) override { return source.read(into); }
      ByteSource& source;
    } pipe(failing);
    const Unpacked result = unpack_source(pipe);
    EXPECT_EQ(result.errors, ByPath({{"", "read"}}));
    EXPECT_FALSE(result.contents.empty());
  }
}

}  // namespace
}  // namespace uscan::unpack
