#include "harness.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;
using testing::kFiller;
using testing::repeat;

TEST(Sniff, BinaryIsMediaAndWhatIsNoKnownFormat) {
  EXPECT_EQ(sniff("").kind, Kind::text);
  EXPECT_EQ(sniff(std::string(4096, '\0')).kind, Kind::binary);
  EXPECT_EQ(sniff(testing::Random().bytes(kSniffSize)).kind, Kind::binary);
  EXPECT_EQ(sniff("\x89PNG\r\n\x1a\n\0\0\0\rtEXt"s + repeat(kFiller, 50)).kind, Kind::binary);
}

TEST(Sniff, TextMayHaveNuls) {
  EXPECT_EQ(sniff(std::string(kSniffSize - 1, 'a') + '\0').kind, Kind::text);
  EXPECT_EQ(sniff("HOME=/root\0LANG=fr_FR\0USER=zoé\0"s).kind, Kind::text);
  EXPECT_EQ(sniff(repeat(kFiller, 20) + '\0' + testing::Random().bytes(5000)).kind, Kind::text);
  EXPECT_EQ(sniff("#!/bin/sh\nexit\n" + gzipped(testing::Random().bytes(5000))).kind, Kind::text);
}

TEST(Sniff, TellsProgramsAndDataAndMail) {
  EXPECT_EQ(sniff("\177ELF\2\1\1\0"s).kind, Kind::program);
  EXPECT_EQ(sniff("\0asm\1\0\0\0"s).kind, Kind::program);
  EXPECT_EQ(sniff("\x80\4\x95\x10\0\0\0"s).kind, Kind::data);
  EXPECT_EQ(sniff("\x08\3\x12\2hi\x1a\1\xff"s).kind, Kind::data) << "protobuf";
  EXPECT_EQ(sniff(repeat("\1\0\0\x90some name\3\0"s, 40)).kind, Kind::data) << "strings in the clear";
  EXPECT_EQ(sniff("From: a@example.org\nSubject: hi\n\n").kind, Kind::mail);
  EXPECT_EQ(sniff("BEGIN:VCALENDAR\r\nVERSION:2.0\r\n").kind, Kind::folded);
  EXPECT_EQ(sniff("version: 1\n\ndn: cn=ann\n").kind, Kind::folded);
  EXPECT_EQ(sniff("version: 1\nname: app\n").kind, Kind::text);
  EXPECT_EQ(sniff("{\\rtf1\\ansi hi}\r\n\0"s).kind, Kind::rich_text) << "WordPad ends it with a NUL";
  EXPECT_EQ(sniff("\xfe\x62in\0"s + testing::Random().bytes(9000)).kind, Kind::data) << "MySQL's binary log";
  EXPECT_EQ(sniff(std::string(16, '\1') + "\0\x20\4\x20"s + testing::Random().bytes(9000)).kind, Kind::data)
      << "a table's page";
  EXPECT_EQ(sniff("Package: uscan\nVersion: 1\n").kind, Kind::text);
}

TEST(Sniff, RecognisesWideTextWithAndWithoutItsMark) {
  const std::map<std::string, TextEncoding> encodings = {{"UTF-16LE", TextEncoding::utf16le},
                                                         {"UTF-16BE", TextEncoding::utf16be},
                                                         {"UTF-32LE", TextEncoding::utf32le},
                                                         {"UTF-32BE", TextEncoding::utf32be}};
  for (const auto& [name, encoding] : encodings) {
    for (const std::string& text : {std::string(kFiller), repeat("пароль и ключ\n", 9), repeat("数据库 配置\n", 9)}) {
      const std::string marked = piped("iconv -f UTF-8 -t " + name, "\ufeff" + text);
      const Content content = sniff(marked);
      EXPECT_TRUE(content.kind == Kind::text && content.encoding == encoding) << name << ' ' << text;
      EXPECT_EQ(content.bom_size, name.starts_with("UTF-16") ? 2 : 4);
      const Content unmarked = sniff(marked.substr(content.bom_size));
      EXPECT_TRUE(unmarked.kind == Kind::text && unmarked.encoding == encoding) << name << ' ' << text;
    }
  }
  EXPECT_EQ(sniff("\ufeffplain").bom_size, 3);
}

TEST(Sniff, ProseThatStartsLikeAMagicIsText) {
  for (const char* start : {"BZh9", "PK\3\4", "070701", "!<arch>\n", "%PDF-1.4 is the header", "hsqs", "MSCF"}) {
    EXPECT_EQ(sniff(start + repeat(kFiller, 9)).kind, Kind::text) << start;
  }
}

TEST(Sniff, TellsArchivesFromDocuments) {
  EXPECT_EQ(sniff(gzipped("a")).kind, Kind::archive);
  EXPECT_EQ(sniff(archived("ustar", {{"%PDF-1 0 obj", "a"}})).kind, Kind::archive);
  EXPECT_EQ(sniff("SQLite format 3\0"s).kind, Kind::document);
  EXPECT_EQ(sniff("\xca\xfe\xba\xbe"s + big(52, 4)).kind, Kind::document);
  EXPECT_EQ(sniff("\xca\xfe\xba\xbe"s + big(2, 4)).kind, Kind::program) << "a universal Mach-O program";
}

TEST(Sniff, NamesAreJudgedByTheirLastSuffix) {
  for (const char* name : {"a.tar.gz", "A.ZIP", "lib/x.jar"}) EXPECT_TRUE(is_named_like_archive(name)) << name;
  for (const char* name : {"Build.targets", "zip", "a.zip.txt"}) EXPECT_FALSE(is_named_like_archive(name)) << name;
}

}  // namespace
}  // namespace uscan::unpack
