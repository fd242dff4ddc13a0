#include "harness.h"
#include "uscan/base/base64.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;
using testing::kFiller;
using testing::repeat;

std::string noise(size_t size) { return testing::Random().text(size); }
std::string script() { return "#!/bin/sh\n" + repeat(kFiller, 400); }

// Three segments after the head: read-only or not, code, then data.
std::string elf(uint64_t first_flags, const std::string& code, const std::string& data) {
  const auto segment = [](uint64_t flags, uint64_t offset, uint64_t size) {
    return little(1, 4) + little(flags, 4) + little(offset, 8) + little(0, 16) + little(size, 8) + little(0, 16);
  };
  std::string file = "\177ELF\2\1\1"s + little(0, 9) + little(2, 2) + little(0, 14) + little(64, 8) + little(0, 14) +
                     little(56, 2) + little(3, 2) + little(0, 6) + segment(first_flags, 0, kSniffSize) +
                     segment(5, kSniffSize, code.size()) + segment(6, kSniffSize + code.size(), data.size());
  file.resize(kSniffSize);
  return file + code + data;
}

std::string pe(bool is_managed, const std::string& code, const std::string& data) {
  const auto section = [](std::string name, uint64_t offset, uint64_t size, uint64_t flags) {
    name.resize(16);
    return name + little(size, 4) + little(offset, 4) + little(0, 12) + little(flags, 4);
  };
  std::string file = "MZ" + little(0, 58) + little(64, 4) + "PE\0\0"s + little(0x8664, 2) + little(2, 14) +
                     little(240, 4) + little(0x20b, 2) + std::string(222, '\0') + little(is_managed ? 1 : 0, 16) +
                     section(".text", kSniffSize, code.size(), 0x60000020) +
                     section(".rdata", kSniffSize + code.size(), data.size(), 0x40000040);
  file.resize(kSniffSize);
  return file + code + data;
}

TEST(Programs, CodeIsPassedOverOnlyWhereNoConstantsAreAmongIt) {
  const std::string code = repeat("code", 50'000);
  const std::string data = repeat("data", 5000);
  for (const std::string& program : {elf(4, code, data), pe(false, code, data)}) {
    const std::string text = text_of(program);
    EXPECT_TRUE(text.ends_with(data) && !has(text, "code"));
  }
  for (const std::string& program : {elf(5, code, data), pe(true, code, data), pe(false, code, "data")}) {
    EXPECT_TRUE(text_of(program) == program);
  }
  EXPECT_TRUE(unpack_bytes(elf(4, code, data), {.binary = true}).contents[""] == elf(4, code, data));
}

TEST(Carriers, TheBytesAroundAnArchiveAreKept) {
  const std::string inner = zipped({{"inner", "1"}});
  Unpacked result =
      unpack_bytes(elf(4, "", "before" + zipped({{"a.zip", inner}}) + "between" + gzipped("<2>") + "after"));
  EXPECT_EQ(result.errors, ByPath());
  EXPECT_EQ(result.contents["!a.zip!inner"], "1");
  EXPECT_TRUE(result.contents[""].ends_with("beforebetween<2>after"));
}

TEST(Carriers, OnlyAPayloadsDamageIsReported) {
  const std::string cut = gzipped(noise(30'000)).substr(0, 10'000);
  const ByPath corrupt = {{"", "corrupt"}};
  EXPECT_EQ(unpack_bytes(script() + cut).errors, corrupt);
  EXPECT_EQ(unpack_bytes(elf(4, "", "") + cut).errors, corrupt);
  EXPECT_EQ(unpack_bytes(elf(4, "", cut)).errors, ByPath());
  EXPECT_EQ(unpack_bytes("log: " + encode_base64(cut)).errors, ByPath());
}

TEST(Carriers, AMagicAloneIsNoArchive) {
  const std::string program =
      elf(4, "", "\x1f\x8b\x08\0PK\3\4\0MSCF\0\0\0\0hsqs\0007z\xbc\xaf\x27\x1c\0BZh91AY&SY\0ustar\0"s + noise(5000));
  EXPECT_TRUE(text_of(program) == program);
}

TEST(Carriers, WithoutArchivesAPayloadIsASkip) {
  Unpacked result = unpack_bytes(script() + zipped({{"m", "a"}}), {.open_archives = false});
  EXPECT_EQ(result.skips, ByPath({{"", "archive"}}));
  EXPECT_EQ(result.contents, ByPath({{"", script()}}));
}

TEST(Carriers, Base64IsReadHoweverItIsWrapped) {
  const std::string content = noise(100'000);
  const std::string digits = encode_base64(zipped({{"m", content}}));
  for (const std::string gap : {"", "\n", "\r\n    ", "\\n", "\" +\n  \"", "\n> "}) {
    std::string text = "data: \"";
    for (size_t at = 0; at < digits.size(); at += 64) text += digits.substr(at, 64) + gap;
    EXPECT_TRUE(unpack_bytes(text + "\"\n").contents["!m"] == content) << gap;
  }
}

TEST(Carriers, PlainTextIsToldAtEveryOffset) {
  const std::string digits = encode_base64(gzipped(noise(40))).substr(0, 48);
  for (size_t before = 0; before < 140; ++before) {
    for (size_t after = 0; after < 160; after += after < 35 ? 1 : 31) {
      const auto around = [&](const std::string& middle) {
        return std::string(before, '.') + middle + std::string(after, '.');
      };
      EXPECT_FALSE(is_plain_text(around(digits)));
      EXPECT_FALSE(is_plain_text(around("\0"s)));
      EXPECT_TRUE(is_plain_text(around("é" + noise(60))));
    }
  }
}

TEST(Containers, ThoseThatCannotBeOpenedAreNeverSilent) {
  const auto at = [](size_t offset, const std::string& magic) {
    std::string image(100'000, '\0');
    return image.replace(offset, magic.size(), magic);
  };
  const std::string squashfs = "hsqs" + little(0, 8) + little(4096, 4) + little(0, 6) + little(12, 6) + little(4, 70);
  for (const std::string& file :
       {"# v2 git bundle\nabc\n"s, "PGDMP\1\16\0"s, at(1080, "\x53\xef"), at(32769, "BEA01"), at(65600, "_BHRfS_M"),
        "Rar!\x1a\x07\0\0\0\x73\1\0\15\0"s + little(0, 6), "07070X00000000\0\0"s, elf(4, "", "") + squashfs,
        "PAR1\x15\4\x15\x20\x15\x24"s + little(0, 40)}) {
    EXPECT_EQ(unpack_bytes(file).errors, ByPath({{"", "unsupported"}})) << file.substr(0, 8);
  }
  EXPECT_EQ(unpack_bytes("PAR1\x15\4\x15\x20\x15\x20"s + little(0, 40)).errors, ByPath());
}

TEST(Containers, AnIsoImageOfTwoSessionsIsAnErrorAndIsScannedAllTheSame) {
  Unpacked result = unpack_bytes(archived("iso9660", {{"a", "first"}}) + archived("iso9660", {{"b", "the second"}}));
  EXPECT_EQ(result.errors, ByPath({{"", "unsupported"}}));
  EXPECT_EQ(result.contents["!a"], "first");
  EXPECT_TRUE(has(result.contents[""], "the second"));
}

TEST(Containers, AnEncryptedCompoundFileIsAnError) {
  const auto compound = [](const std::string& name, const std::string& start) {
    std::string entry = piped("iconv -t UTF-16LE", name);
    entry.resize(64);
    entry += little(2 * name.size() + 2, 52) + little(2, 4) + little(4096, 8);
    std::string file =
        "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"s + little(0, 22) + little(9, 18) + little(1, 8) + little(4096, 20);
    file.resize(512);
    file += std::string(512, '\xff') + entry + std::string(384, '\0') + start;
    file.resize(4096);
    return unpack_bytes(file).errors;
  };
  const ByPath encrypted = {{"", "encrypted"}};
  EXPECT_EQ(compound("EncryptedPackage", ""), encrypted);
  EXPECT_EQ(compound("WordDocument", little(0xa5ec, 11) + '\1'), encrypted);
  EXPECT_EQ(compound("WordDocument", little(0xa5ec, 11) + '\0'), ByPath());
  EXPECT_EQ(compound("Workbook", little(0x809, 4) + little(0x2f, 4)), encrypted);
}

TEST(PropertyLists, ValuesHaveTheirKeys) {
  const std::string list = piped(R"(python3 -c 'import plistlib, sys
sys.stdout.buffer.write(plistlib.dumps({"a": "same", "b": "same", "c": [{"d": "zo\xe9"}]}, fmt=plistlib.FMT_BINARY))')",
                                 "");
  const std::string text = text_of(list);
  for (const char* line : {"a = \"same\"", "b = \"same\"", "d = \"zoé\""}) EXPECT_TRUE(has(text, line)) << text;
  Unpacked cut = unpack_bytes(list.substr(0, list.size() - 5));
  EXPECT_EQ(cut.errors, ByPath({{"", "corrupt"}}));
  EXPECT_TRUE(has(cut.contents[""], "same"));
}

}  // namespace
}  // namespace uscan::unpack
