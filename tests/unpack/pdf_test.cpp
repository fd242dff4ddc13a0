#include "harness.h"
#include "uscan/base/base64.h"

namespace uscan::unpack {
namespace {

using namespace std::string_literals;

constexpr std::string_view kStart = "%PDF-1.7\n";
constexpr std::string_view kEnd = "%%EOF\n";

std::string stream(const std::string& data, const std::string& entries = "") {
  return "<</Length " + std::to_string(data.size()) + entries + ">>\nstream\n" + data + "\nendstream";
}

// The objects are numbered from 1.
std::string pdf(const std::vector<std::string>& objects, const std::string& trailer = "") {
  std::string file(kStart);
  for (size_t i = 0; i < objects.size(); ++i) file += std::to_string(i + 1) + " 0 obj\n" + objects[i] + "\nendobj\n";
  return file.append(trailer).append(kEnd);
}

std::string page() { return "<</Type/Page/Contents 2 0 R/Resources<</Font<</F 3 0 R>>>>>>"; }
std::string courier() { return "<</Subtype/Type1/BaseFont/Courier>>"; }

// Without the header and end marker, which come last.
std::string body_of(const std::vector<std::string>& objects) {
  const std::string text = text_of(pdf(objects));
  return text.substr(0, text.find(kStart));
}

std::string shown(const std::string& operators, const std::string& font = courier(), const std::string& more = "null") {
  return body_of({page(), stream("BT /F 10 Tf " + operators + " ET"), font, more});
}

TEST(Pdf, StringsInEachNotation) {
  EXPECT_EQ(shown("(a\\(\\137(b)\\\nc) Tj % (comment) Tj\n<64 6 5> Tj"), "a(_(b)cde\n");
}

TEST(Pdf, KerningJoinsAndAGapSeparates) { EXPECT_EQ(shown("[(a) -40 (b) 120 (c) -300 (d)] TJ"), "abc d\n"); }

TEST(Pdf, PiecesAreJoinedByTheirPositions) {
  EXPECT_EQ(shown("(ab) Tj 12 0 Td (c) Tj 12 0 Td (d) Tj 0 -12 Td (e) Tj 12 TL (f) '"), "abc d\ne\nf\n");
  EXPECT_EQ(shown("(a) Tj ET q 1 0 0 1 6 0 cm BT (b) Tj ET Q BT 1 0 0 1 12 0 Tm (c) Tj"), "abc\n");
  EXPECT_EQ(shown("0 1 -1 0 0 0 Tm (a) Tj 6 0 Td (b) Tj"), "ab\n") << "rotated";
  EXPECT_EQ(shown("(a) Tj 9 0 Td (b) Tj 9 0 Td (a) Tj", "<</FirstChar 97/Widths[900 200]>>"), "ab a\n");
}

TEST(Pdf, WithoutWidthsOnlySingleGlyphsAreJoined) {
  EXPECT_EQ(shown("(key) Tj 17 0 Td (m) Tj 8.3 0 Td (i) Tj 2.2 0 Td (x) Tj", "<</BaseFont/Helvetica>>"), "key mix\n");
}

TEST(Pdf, ACellIsNamedByTheTitleThatItStandsUnder) {
  const std::string title = "Pass"s + "word";
  const std::string header = "(User) Tj 100 0 Td (Site) Tj 100 0 Td (" + title + ") Tj ";
  const std::string rows =
      "-200 -12 Td (ann) Tj 100 0 Td (a.org) Tj 100 0 Td (Otter77) Tj "
      "-200 -12 Td (bob) Tj 210 0 Td (Gecko88) Tj";
  EXPECT_EQ(shown(header + rows),
            "User Site " + title + "\nann a.org \t" + title + " =: Otter77\t\nbob \t" + title + " =: Gecko88\t\n");
}

TEST(Pdf, GlyphNames) {
  EXPECT_EQ(shown("(de\\014ne) Tj", "<</BaseFont/CMR10>>"), "define\n");
  EXPECT_EQ(shown("<01020304 07> Tj", "<</Encoding<</Differences[1/underscore/seven.tf/f_i/uni00E9 7/Q]>>>>"),
            "_7fiéQ\n");
}

TEST(Pdf, GlyphNumbersWithAUnicodeMap) {
  const std::string font =
      "<</Subtype/Type0/Encoding/Identity-H/ToUnicode 4 0 R/DescendantFonts[<</W[1[300] 2 9 700]>>]>>";
  const std::string map =
      "1 beginbfchar <0001> <FB01> endbfchar 2 beginbfrange <0002> <0004> <0061> <0005> <0006> [<005F> <D83DDD11>] "
      "endbfrange";
  EXPECT_EQ(shown("<0001> Tj 3 0 Td <0004> Tj 7 0 Td <000500060009> Tj", font, stream(map)), "fic_\U0001F511\ufffd\n");
}

TEST(Pdf, EachFilter) {
  const std::string content = "BT (text) Tj ET";
  const std::string ascii85 =
      "python3 -c 'import base64, sys; print(base64.a85encode(sys.stdin.buffer.read()).decode())'";
  const Members encoded = {{"/FlateDecode", zlib_compressed(content)},
                           {"/ASCIIHexDecode", encode_hex(content) + ">"},
                           {"[/ASCII85Decode/FlateDecode]", piped(ascii85, zlib_compressed(content)) + "~>"},
                           {"/RunLengthDecode", "\xfe \x0e" + content + "\x80"}};
  for (const auto& [filter, data] : encoded) {
    EXPECT_EQ(body_of({page(), stream(data, "/Filter" + filter)}), "text\n") << filter;
  }
  EXPECT_EQ(body_of({stream("\x80\x0b\x60\x50\x22\x0c\x0c\x85\x01", "/Filter/LZWDecode")}), "-----A---B\n");
}

TEST(Pdf, ObjectStreamsInheritedFontsAndContentsInParts) {
  const std::string first = "<</Type/Page/Parent 8 0 R/Contents[2 0 R 3 0 R]>> ";
  const std::string list = "7 0 8 " + std::to_string(first.size()) + " ";
  const std::string packed = list + first + "<</Resources<</Font<</F<</Encoding<</Differences[1/b]>>>>>>>>>>";
  EXPECT_EQ(
      body_of({stream(zlib_compressed(packed), "/Type/ObjStm/Filter/FlateDecode/First " + std::to_string(list.size())),
               stream("BT /F 9 Tf (a) Tj"), "<</Length 4 0 R>>stream\n<01> Tj ET\nendstream", "10"}),
      "ab\n");
}

TEST(Pdf, AnInlineImageIsSkipped) { EXPECT_EQ(shown("BI /W 1 ID (\xff EI \xff(\0 EI (a) Tj T*"s), "a\n"); }

TEST(Pdf, FieldsLinksMetadataAndForms) {
  EXPECT_EQ(body_of({"<</T(name)/V<feff00e9>>>", "<</A<</URI(link)>>/ID<0102>>>", stream("<x>meta</x>"),
                     stream("BT (form) Tj ET", "/BBox[]"), stream("pixels", "/Width 1/Filter/DCTDecode")}),
            "name\nname = \"é\"\nlink\n<x>meta</x>\nform\n");
}

TEST(Pdf, EarlierRevisionsAndTrailingBytes) {
  const std::string update = "2 0 obj " + stream("BT (new) Tj ET") + " endobj\n" + std::string(kEnd);
  const std::string text = text_of(pdf({page(), stream("BT (old) Tj ET")}) + update + "left behind");
  EXPECT_TRUE(text.starts_with("new\nold\n") && text.ends_with("left behind\n")) << text;
}

TEST(Pdf, AttachmentsAreMembers) {
  const std::string file = pdf({"<</F(a.zip)/EF<</F 2 0 R>>>>", stream(zipped({{"m", "inside"}}))});
  EXPECT_EQ(text_of(file, "!a.zip!m"), "inside");
  EXPECT_EQ(unpack_bytes(file, {.max_depth = 1}).errors, ByPath({{"!a.zip", "limit"}}));
}

void expect_error_with_text(const std::string& file, const std::string& reason) {
  Unpacked result = unpack_bytes(file);
  EXPECT_EQ(result.errors, ByPath({{"", reason}}));
  EXPECT_TRUE(has(result.contents[""], "kept"));
}

TEST(Pdf, DamageIsReportedAndTheRestIsRead) {
  const std::string whole = pdf({page(), stream("BT (kept) Tj (lost) Tj ET")});
  expect_error_with_text(whole.substr(0, whole.find("(lost")), "corrupt");
  expect_error_with_text(pdf({stream("not zlib", "/Filter/FlateDecode"), "(kept)"}), "corrupt");
  expect_error_with_text(pdf({page(), stream("data", "/Filter/Unknown"), "(kept)"}), "unsupported");
  expect_error_with_text(pdf({page()}, "trailer<</Encrypt 9 0 R>>% kept\n"), "encrypted");
}

TEST(Pdf, LoopsAndDeepNestingEnd) {
  EXPECT_EQ(body_of({"<</Type/Page/Parent 1 0 R/Contents 1 0 R>>", std::string(100'000, '[') + "(deep)]"}).substr(0, 5),
            "deep\n");
}

TEST(Pdf, Limits) {
  expect_error_with_text(pdf({"(kept" + std::string(9 << 20, ' ') + ")"}), "limit");
  expect_error_with_text(pdf({"[(kept)" + testing::repeat("(a)", 140'000) + "]"}), "limit");
  expect_error_with_text(pdf({"(kept)"}, testing::repeat("2 0 obj 1 ", 1'000'000)), "limit");
  expect_error_with_text(
      pdf({page(), stream("BT/F 9 Tf(kept" + std::string(1'100'000, 'a') + ")Tj"), "<</ToUnicode 4 0 R>>",
           stream("beginbfchar <61> <" + testing::repeat("0061", 16) + ">")}),
      "limit");
  const std::string bomb = pdf({stream(zlib_compressed(std::string(200'000, ' ')), "/BBox[]/Filter/FlateDecode")});
  EXPECT_EQ(unpack_bytes(bomb, {.max_expanded_size = 100'000}).errors, ByPath({{"", "limit"}}));
}

}  // namespace
}  // namespace uscan::unpack
