#include <algorithm>

#include "harness.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;

std::string office_file(const std::string& part, const std::string& xml) {
  return zipped({{"[Content_Types].xml", "<Types/>"}, {"mimetype", "application/x"}, {part, xml}});
}

std::string part_text(const std::string& part, const std::string& xml) {
  return text_of(office_file(part, xml), "!" + part);
}

std::string word_text(const std::string& body) { return part_text("word/document.xml", "<w:d>" + body + "</w:d>"); }

TEST(Office, RunsAreJoinedAndEachParagraphIsALine) {
  EXPECT_EQ(
      word_text(
          "<w:p><w:r><w:t>ab</w:t></w:r>\n  <w:proofErr/><w:r><w:rPr><w:b/></w:rPr><w:t>cd</w:t></w:r></w:p>"
          "<w:p/><w:p><w:t>a</w:t><w:t> </w:t><w:t>&amp;&#66;</w:t><w:tab/><w:t>c</w:t><w:br/><w:t>d</w:t></w:p>"),
      "abcd\n\na &B\tc\nd\n");
}

TEST(Office, DeletedTextAndFieldCodesStandApart) {
  EXPECT_EQ(word_text("<w:p><w:t>new</w:t><w:delText>o</w:delText><w:delText>ld</w:delText>"
                      "<w:instrText>LINK</w:instrText></w:p>"),
            "new\told\tLINK\n");
}

TEST(Office, CellsAndSlides) {
  EXPECT_EQ(part_text("xl/sharedStrings.xml", "<sst><si><t>a</t></si><si><r><t>b</t></r><r><t>c</t></r></si></sst>"),
            "a\nbc\n");
  EXPECT_EQ(part_text("xl/worksheets/sheet1.xml", "<w><row><c><is><t>a</t></is></c><c><is><t>b</t></is></c></row></w>"),
            "a\tb\t\n");
  EXPECT_EQ(part_text("ppt/slides/slide1.xml", "<p:sld><a:p><a:t>a</a:t><a:t>b</a:t></a:p></p:sld>"), "ab\n");
}

TEST(Office, OpenDocumentSpansSpacesAndLinks) {
  EXPECT_EQ(
      part_text("content.xml",
                "<office:document-content>\n <text:p>a<text:span>b</text:span> <text:a xlink:href='url'>c</text:a>"
                "<text:s/>d</text:p></office:document-content>"),
      "ab c d\turl\n");
}

std::string shared_strings(const std::vector<std::string>& strings) {
  std::string xml = "<sst>";
  for (const std::string& text : strings) xml += "<si><t>" + text + "</t></si>";
  return xml + "</sst>";
}

std::string sheet(const std::string& rows) { return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"; }

std::string shared(const std::string& place, size_t index) {
  return "<c r='" + place + "' t='s'><v>" + std::to_string(index) + "</v></c>";
}

TEST(Office, SharedStringsGetTheTitlesOfTheirColumnsInAnyOrderOfMembers) {
  std::vector<std::string> strings = {"User", "Password", "ann", "one", "Token", "two"};
  strings.resize(70'000, "filler");
  strings.emplace_back("far");
  Members members = {{"[Content_Types].xml", "<Types/>"},
                     {"xl/worksheets/sheet1.xml",
                      sheet("<row>" + shared("A1", 0) + shared("AB1", 1) + "</row><row>" + shared("A2", 2) +
                            shared("AB2", 3) + "</row><row>" + shared("AB3", 70'000) + shared("AC3", 9'999'999) +
                            "</row><row><c r='AB4'><f>1+1</f>" + "<v>4711</v></c></row>")},
                     {"xl/sharedStrings.xml", shared_strings(strings)},
                     {"xl/worksheets/sheet2.xml", sheet("<row>" + shared("A1", 4) + shared("B1", 0) + "</row><row>" +
                                                        shared("A2", 5) + shared("B2", 2) + "</row>")}};
  for (int order = 0; order < 2; ++order) {
    Unpacked result = unpack_bytes(zipped(members));
    const std::string& text = result.contents["!xl/sharedStrings.xml"];
    EXPECT_TRUE(text.starts_with("User\nPassword\nann\nPassword =: one\nToken\nToken =: two\nfiller\n"));
    EXPECT_TRUE(text.ends_with("\nfiller\nPassword =: far\n"));
    EXPECT_TRUE(has(result.contents["!xl/worksheets/sheet1.xml"], "1+1\tPassword =: 4711\t"));
    std::ranges::reverse(members);
  }
}

TEST(Office, InlineStringsInCellsWithoutPlaces) {
  const auto row = [](const std::string& a, const std::string& b) {
    return "<row><c t='inlineStr'><is><t>" + a + "</t></is></c><c/><c t='inlineStr'><is><t>" + b +
           "</t></is></c></row>";
  };
  const std::string text =
      part_text("xl/worksheets/sheet1.xml", sheet(row("User", "Password") + testing::repeat(row("ann", "one"), 5000)));
  EXPECT_EQ(text, "User\t\tPassword\t\n" + testing::repeat("ann\t\tPassword =: one\t\n", 5000));
}

TEST(Office, RepeatedCellsOfOpenDocument) {
  const auto cell = [](const std::string& text, const std::string& repeats) {
    return "<table-cell number-columns-repeated='" + repeats + "'>" + text + "</table-cell>";
  };
  const std::string header = cell("<p>User</p>", "1") + cell("", "2") + cell("<p>Password</p>", "1") + cell("", "999");
  const std::string remarked = cell("", "3") + cell("<annotation><p>old</p></annotation><p>one</p>", "1");
  EXPECT_EQ(part_text("content.xml", "<table><table-row>" + header + "</table-row><table-row>" + remarked +
                                         "</table-row><table-row>" + cell("<p>two</p>", "4") + "</table-row></table>"),
            "User\nPassword\nold\nPassword =: one\nPassword =: two\n");
}

TEST(Office, TablesInDocumentsWithMergedCellsOrLabels) {
  const auto cell = [](const std::string& text, const std::string& span = "1") {
    return "<w:tc><w:gridSpan w:val='" + span + "'/><w:p><w:t>" + text + "</w:t></w:p></w:tc>";
  };
  const auto table = [](const std::string& first, const std::string& second) {
    return "<w:tbl><w:tr>" + first + "</w:tr><w:tr>" + second + "</w:tr></w:tbl>";
  };
  EXPECT_EQ(word_text(table(cell("User", "2") + cell("Password"), cell("a") + cell("b") + cell("o</w:t><w:t>ne")) +
                      table(cell("User") + cell("ann"), cell("Password") + cell("second-88"))),
            "User\nPassword\na\nb\nPassword =: one\nUser\nann\nPassword\nPassword =: second-88\n");
}

TEST(Office, OtherPartsAreScannedAsTheyAre) {
  const std::string xml = "<connection source='db'/>";
  EXPECT_EQ(part_text("xl/connections.xml", xml), xml);
  EXPECT_EQ(text_of(zipped({{"content.xml", xml}}), "!content.xml"), xml) << "outside a document";
}

TEST(Office, APartInUtf16) {
  EXPECT_EQ(part_text("word/document.xml", piped("iconv -f UTF-8 -t UTF-16", "<p><t>é</t><t>a</t></p>")), "éa\n");
}

TEST(Office, AfterDamageTheRestIsScannedWithItsMarkup) {
  const std::string xml = "<d><p><t>a</t><t>b</t></p></wrong>next" + testing::repeat(" <p>later</p>", 9000) + "last";
  Unpacked result = unpack_bytes(office_file("word/document.xml", xml));
  EXPECT_EQ(result.errors, ByPath({{"!word/document.xml", "corrupt"}}));
  const std::string& text = result.contents["!word/document.xml"];
  EXPECT_TRUE(text.starts_with("ab\n") && text.ends_with(xml.substr(xml.find("next"))));
}

TEST(Office, EntitiesAreNeverExpanded) {
  Unpacked result = unpack_bytes(office_file("content.xml", "<!DOCTYPE d [<!ENTITY e 'text'>]><d>&e;</d>"));
  EXPECT_EQ(result.errors, ByPath({{"!content.xml", "unsupported"}}));
  EXPECT_TRUE(has(result.contents["!content.xml"], "&e;"));
}

TEST(Office, EndlessNestingReachesTheMemoryLimit) {
  const std::string file = office_file("content.xml", testing::repeat("<a>", 400'000) + "last");
  MemorySource source(file);
  Unpacked result = unpack_source(source);
  EXPECT_EQ(result.errors, ByPath({{"!content.xml", "limit"}}));
  EXPECT_TRUE(result.contents["!content.xml"].ends_with("last"));
}

TEST(Office, EncryptedDocumentsAreErrors) {
  EXPECT_EQ(unpack_bytes(office_file("content.xml", testing::Random().bytes(4000))).errors,
            ByPath({{"!content.xml", "encrypted"}}));
}

}  // namespace
}  // namespace uscan::unpack
