#include <functional>

#include "harness.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;

std::string sample() { return testing::repeat(testing::kFiller, 2000) + testing::Random().text(30'000); }

// No free program writes rar, so this is version 4 with one stored member.
std::string in_rar(const std::string& content) {
  const auto block = [](const std::string& body) { return little(crc_of(body), 2) + body; };
  return "Rar!\x1a\x07\0"s + block("\x73" + little(0, 2) + little(13, 2) + little(0, 6)) +
         block("\x74" + little(0x8000, 2) + little(33, 2) + little(content.size(), 4) + little(content.size(), 4) +
               "\3" + little(crc_of(content), 4) + little(0, 4) + "\x14\x30" + little(1, 2) + little(0100644, 4) +
               "m") +
         content + block("\x7b" + little(0x4000, 2) + little(7, 2));
}

// One stored member, in blocks without checksums.
std::string in_cab(const std::string& content) {
  constexpr size_t kBlockSize = 32768;
  constexpr size_t kFileAt = 44;
  std::string blocks;
  size_t block_count = 0;
  for (size_t at = 0; at < content.size(); at += kBlockSize, ++block_count) {
    const std::string part = content.substr(at, kBlockSize);
    blocks += little(0, 4) + little(part.size(), 2) + little(part.size(), 2) + part;
  }
  const std::string file = little(content.size(), 4) + little(0, 12) + "m\0"s;
  const size_t blocks_at = kFileAt + file.size();
  return "MSCF" + little(0, 4) + little(blocks_at + blocks.size(), 8) + little(kFileAt, 8) + "\3\1" + little(1, 2) +
         little(1, 8) + little(blocks_at, 4) + little(block_count, 4) + file + blocks;
}

std::string rpm_of(const std::string& script, const std::string& payload) {
  const auto header = [](const std::string& values) {
    return "\x8e\xad\xe8\1" + big(0, 8) + big(values.size(), 4) + values;
  };
  return "\xed\xab\xee\xdb" + little(0, 92) + header("sig") + little(0, 5) + header(script) + payload;
}

struct Packer {
  std::string name;
  std::string path;  // What it adds.
  std::function<std::string(const std::string&)> pack;
};

std::vector<Packer> packers() {
  std::vector<Packer> all = {{"rar", "!m", in_rar}, {"cab", "!m", in_cab}};
  for (const std::string format : {"ustar", "pax", "gnutar", "v7", "zip", "zip --options zip:zip64", "7zip", "newc",
                                   "odc", "bin", "argnu", "arbsd"}) {
    all.push_back({format, "!m", [=](const std::string& content) { return archived(format, {{"m", content}}); }});
  }
  for (const std::string command : {"gzip", "bzip2", "xz -0", "xz -0 -Flzma", "zstd", "lz4", "lz4 -l"}) {
    all.push_back({command, "", [=](const std::string& content) { return piped(command + " -c", content); }});
  }
  return all;
}

void expect_only(const Unpacked& result, const std::string& path, const std::string& content) {
  EXPECT_EQ(result.errors, ByPath());
  EXPECT_TRUE(result.contents == ByPath({{path, content}})) << "wanted only " << path;
}

TEST(Archives, EachFormatGivesItsContent) {
  for (const Packer& packer : packers()) {
    SCOPED_TRACE(packer.name);
    const std::string packed = packer.pack(sample());
    EXPECT_EQ(sniff(packed).kind, Kind::archive);
    expect_only(unpack_bytes(packed), packer.path, sample());
  }
}

TEST(Archives, AnyFormatOpensInsideAnyOther) {
  Members inner;
  for (const Packer& packer : packers()) inner.emplace_back(packer.path, packer.pack("inside\n"));
  for (const Packer& outer : packers()) {
    for (const auto& [path, packed] : inner) {
      SCOPED_TRACE(outer.name + " around " + packed.substr(0, 4));
      expect_only(unpack_bytes(outer.pack(packed)), outer.path + path, "inside\n");
    }
  }
}

TEST(Archives, OlderCompressionAroundATar) {
  for (const std::string option : {"-Z", "--lzip"}) {
    expect_only(unpack_bytes(archived("ustar " + option, {{"m", sample()}})), "!m", sample());
  }
}

TEST(Archives, AnIsoImageGivesItsMembersAndTheBlocksBetweenThem) {
  std::string image = archived("iso9660", {{"m", sample()}});
  image.replace(4096, 9, "left over");
  Unpacked result = unpack_bytes(image);
  EXPECT_EQ(result.errors, ByPath());
  EXPECT_TRUE(result.contents["!m"] == sample());
  EXPECT_TRUE(has(result.contents[""], "left over"));
  EXPECT_FALSE(has(result.contents[""], sample().substr(0, 100)));
}

TEST(Archives, EachZipMethod) {
  for (const std::string method : {"STORED", "DEFLATED", "BZIP2", "LZMA"}) {
    // Python writes sizes after the data when its output is a pipe.
    const std::string script = "import sys, zipfile\nwith zipfile.ZipFile(sys.stdout.buffer, 'w', zipfile.ZIP_" +
                               method + ") as z: z.writestr('m', sys.stdin.read())";
    expect_only(unpack_bytes(piped("python3 -c \"" + script + "\"", sample())), "!m", sample());
  }
}

TEST(Archives, RpmGivesItsScriptsAndItsPayload) {
  const Unpacked result = unpack_bytes(rpm_of("echo installed", gzipped(archived("newc", {{"./etc/a", "setting"}}))));
  EXPECT_EQ(result.contents, ByPath({{"", "echo installed"}, {"!etc/a", "setting"}}));
  EXPECT_EQ(result.errors, ByPath());
  EXPECT_EQ(unpack_bytes(rpm_of("echo installed", "")).errors, ByPath({{"", "corrupt"}}));
}

TEST(Archives, AnImageShowsWhatALaterLayerDeletes) {
  const std::string image = archived("pax", {{"blobs/1", gzipped(archived("pax", {{"app/.env", "old"}}))},
                                             {"blobs/2", archived("pax", {{"app/.wh..env", ""}})}});
  EXPECT_EQ(unpack_bytes(image).contents, ByPath({{"!blobs/1!app/.env", "old"}, {"!blobs/2!app/.wh..env", ""}}));
}

TEST(Archives, NamesAreCleaned) {
  const std::string zip = zipped({{"./a//b", "1"}, {"/abs", "2"}, {"../../up", "3"}, {"x/../y", "4"}, {"dir/", ""}});
  EXPECT_EQ(unpack_bytes(zip).contents, ByPath({{"!a/b", "1"}, {"!abs", "2"}, {"!up", "3"}, {"!y", "4"}}));
}

TEST(Archives, LongAndForeignNamesSurviveInAnyLocale) {
  const std::string name = "配置/" + std::string(120, 'n');
  for (const char* format : {"pax", "gnutar", "zip", "7zip", "newc"}) {
    SCOPED_TRACE(format);
    expect_only(unpack_bytes(archived(format, {{name, "a"}})), "!" + name, "a");
  }
}

TEST(Archives, LinksHaveNoContentAndHolesAreNotFilled) {
  const std::string tar =
      piped("echo a >a && ln a b && ln -s a c && truncate -s 2G s && echo end >>s && tar -cS a b c s", "");
  EXPECT_EQ(unpack_bytes(tar).contents, ByPath({{"!a", "a\n"}, {"!s", "end\n"}}));
}

TEST(Archives, StreamsInARowAreOneFile) {
  for (const std::string command : {"gzip", "bzip2", "xz -0", "zstd", "lz4"}) {
    SCOPED_TRACE(command);
    expect_only(unpack_bytes(piped(command, "one ") + piped(command, "two") + little(0, 100)), "", "one two");
  }
}

TEST(Archives, ArchivesInARowAreAllRead) {
  for (const char* format : {"ustar", "newc", "zip"}) {
    const Unpacked result = unpack_bytes(archived(format, {{"a", "1"}}) + archived(format, {{"b", "2"}}));
    EXPECT_EQ(result.contents.at("!a") + result.contents.at("!b"), "12") << format;
    EXPECT_EQ(result.errors, ByPath()) << format;
  }
}

TEST(Archives, BytesAfterTheEndAreScanned) {
  for (const std::string& packed :
       {gzipped("a"), zipped({{"m", "a"}}), archived("ustar", {{"m", "a"}}), archived("newc", {{"m", "a"}})}) {
    Unpacked result = unpack_bytes(packed + "left behind");
    EXPECT_TRUE(result.contents[""].ends_with("left behind"));
    EXPECT_EQ(result.errors, ByPath());
  }
}

TEST(Archives, AZipBehindALaunchScript) {
  const std::string launcher = "#!/bin/sh\nexec java -jar $0\n";
  EXPECT_EQ(unpack_bytes(launcher + zipped({{"m", "a"}})).contents, ByPath({{"", launcher}, {"!m", "a"}}));
}

TEST(Archives, AZipMemberThatTheDirectoryLeavesOut) {
  const std::string hidden = zipped({{"hidden", "a"}});
  const Unpacked result = unpack_bytes(hidden.substr(0, hidden.find("PK\1\2")) + zipped({{"listed", "b"}}));
  EXPECT_EQ(result.contents, ByPath({{"!hidden", "a"}, {"!listed", "b"}}));
}

TEST(Archives, ANestedZipTooLargeForMemory) {
  const std::string large(9 << 20, 'a');
  const Unpacked result = unpack_bytes(gzipped(zipped({{"large", large}, {"last", "b"}})));
  EXPECT_TRUE(result.contents == ByPath({{"!large", large}, {"!last", "b"}}));
}

}  // namespace
}  // namespace uscan::unpack
