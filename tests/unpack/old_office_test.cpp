#include "harness.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;

std::string record(uint64_t type, const std::string& fields) {
  return little(type, 2) + little(fields.size(), 2) + fields;
}

std::string narrow(const std::string& text) { return little(text.size(), 2) + '\0' + text; }

std::string cell(uint64_t row, uint64_t column, uint64_t index) {
  return record(0xfd, little(row, 2) + little(column, 4) + little(index, 4));
}

std::string compound_file(const std::string& stream_name, const std::string& stream) {
  std::string entry = piped("iconv -t UTF-16LE", stream_name);
  entry.resize(64);
  std::string file =
      "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"s + little(0, 22) + little(9, 18) + little(1, 8) + little(4096, 20);
  file.resize(512);
  file += std::string(512, '\xff') + entry + little(2 * stream_name.size() + 2, 448);
  return file + stream + std::string(600, '\0');
}

// The records of its strings, and then one sheet.
std::string workbook(const std::string& strings, const std::string& cells) {
  const auto part = [](uint64_t kind, const std::string& records) {
    return record(0x809, little(0x600, 2) + little(kind, 14)) + records + record(0x0a, "");
  };
  return compound_file("Workbook", part(5, strings) + part(0x10, cells));
}

std::string document(const std::string& text) {
  return compound_file("WordDocument", "\xec\xa5" + little(0, 22) + little(32, 4) + little(32 + text.size(), 4) + text);
}

size_t count_of(std::string_view text, std::string_view part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

const std::string kTitle = "Pass"s + "word";

TEST(OldWorkbooks, ACellIsReadOnceUnderItsTitleAndTheRestStaysInPlace) {
  const std::string styled = little(7, 2) + '\x08' + little(1, 2) + "Otter77" + little(0, 4);
  const std::string file = workbook(
      record(0xfc, little(0, 8) + narrow("User") + narrow(kTitle) + narrow("ann") + styled + narrow("Gecko88")),
      cell(0, 0, 0) + cell(0, 2, 1) + cell(1, 0, 2) + cell(1, 2, 3) + cell(2, 0, 2) + cell(2, 2, 4) + cell(3, 2, 99));
  const std::string text = text_of(file);
  EXPECT_EQ(text.substr(file.size()), "\n" + kTitle + " =: Otter77\n" + kTitle + " =: Gecko88");
  EXPECT_EQ(count_of(text, "Otter77"), 1);
  EXPECT_EQ(text.find("ann"), file.find("ann"));
}

TEST(OldWorkbooks, AStringThatIsCutIsJoinedWhateverItsPiecesWidths) {
  const std::string file = workbook(record(0xfc, little(0, 8) + little(9, 2) + '\0' + "caf\xe9") +
                                        record(0x3c, "\1 \0\x16\4"s) + record(0x3c, "\0end"s + narrow("next")),
                                    "");
  const std::string text = text_of(file);
  EXPECT_EQ(text.substr(file.size()), "\ncafé Жend");
  EXPECT_EQ(text.find("next"), file.find("next"));
}

TEST(OldWorkbooks, ADamagedStringLosesNothing) {
  const std::string file = workbook(record(0xfc, little(0, 8) + narrow("first") + little(500, 3) + "second"), "");
  EXPECT_EQ(text_of(file), file);
}

TEST(OldWorkbooks, TooMuchTextIsAnErrorAndIsStillScanned) {
  const std::string more = record(0x3c, narrow(std::string(8000, 'a')));
  Unpacked result = unpack_bytes(
      workbook(record(0xfc, little(0, 8)) + testing::repeat(more, 4300) + record(0x3c, narrow("the last")), ""));
  EXPECT_EQ(result.errors, ByPath({{"", "limit"}}));
  EXPECT_TRUE(has(result.contents[""], "the last"));
}

TEST(OldDocuments, ACellIsReadOnceUnderItsTitleInNarrowAndWideText) {
  const std::string table =
      "Our logins\rUser\aSite\a" + kTitle + "\a\aann\a\aOtter77\a\abob\aa.org\aGecko88\rold\a\aEnd\r";
  for (const std::string& stored : {table, piped("iconv -t UTF-16LE", table)}) {
    const std::string file = document(stored);
    const std::string text = text_of(file);
    EXPECT_EQ(text.substr(file.size()), "\n" + kTitle + " =: Otter77\n" + kTitle + " =: Gecko88");
    EXPECT_EQ(count_of(text, "Otter77"), 1);
  }
}

TEST(OldDocuments, TextWithoutSuchATitleStaysAsItIs) {
  const std::string file = document("User\aPet\a\aann\aOtter77\a\a");
  EXPECT_EQ(text_of(file), file);
}

TEST(OldDocuments, TooMuchTextIsAnErrorAndIsStillScanned) {
  Unpacked result = unpack_bytes(document(std::string(size_t{32} << 20, 'a') + "the last"));
  EXPECT_EQ(result.errors, ByPath({{"", "limit"}}));
  EXPECT_TRUE(has(result.contents[""], "the last"));
}

}  // namespace
}  // namespace uscan::unpack
