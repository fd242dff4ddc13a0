#include <gtest/gtest.h>

#include "engine_fixture.h"
#include "support/fixtures.h"
#include "uscan/base/base64.h"

namespace uscan::detect {
namespace {

using namespace std::string_literals;
using Secrets = std::vector<std::string>;

class Media : public ::testing::Test {
 protected:
  static std::span<Match> matches(Medium medium, std::string_view bytes) {
    static EngineFixture engine(rules::builtin_rules());
    return engine.scanner().scan({.bytes = bytes, .path = "file", .medium = medium});
  }

  static Secrets secrets(Medium medium, std::string_view bytes) {
    Secrets all;
    for (const Match& match : matches(medium, bytes)) {
      if (match.confidence > rules::Confidence::low) all.push_back(match.secret);
    }
    return all;
  }

  static std::string widened(std::string_view text) {
    std::string wide;
    for (const char c : text) wide += {c, '\0'};
    return wide;
  }

  testing::Random random;
  const std::string token = random.github_token();
  const std::string word = random.password();
  const std::string name = "db_pass"s + "word";
};

TEST_F(Media, OnlyAmongStringsDoesATokenNeedNoBoundary) {
  const std::string known_length = "AIza" + random.text(35);
  const std::string glued = "out of capacity" + token + "markWorkerStop" + known_length + "gcBgMarkWorker";
  EXPECT_EQ(secrets(Medium::program, glued), Secrets({token, known_length}));
  EXPECT_EQ(secrets(Medium::data, glued), Secrets({token, known_length}));
  EXPECT_EQ(secrets(Medium::text, glued), Secrets());
}

TEST_F(Media, AGluedTokenOfSeveralSizesIsTakenAtItsUsualOne) {
  const std::string gitlab = "glpat-" + random.text(20);
  EXPECT_EQ(secrets(Medium::program, "d.fn != nil" + gitlab + "initSpan: unaligned"), Secrets({gitlab}));
}

TEST_F(Media, APrefixInsideNamesOrABlobIsNoToken) {
  EXPECT_EQ(secrets(Medium::program, "errdetailn"s + "pg_snprintfBasicOpenFilePermerrcode"), Secrets());
  EXPECT_EQ(secrets(Medium::program, random.text(40) + "AIza" + random.text(60)), Secrets());
}

TEST_F(Media, APrefixInATypesNameOrATableOfNamesIsNoToken) {
  const std::string type = "ZN4shop8Checkout3addINS_15Suspi"s + "ciousItemRuleEEEvN4util9StringRefEEUlS5_E_";
  EXPECT_EQ(secrets(Medium::program, "\0"s + type + '\0'), Secrets());
  EXPECT_EQ(secrets(Medium::program, "LOADZX32r"s + "r8_LOADZX32rr16_LOADZX32rr8_LOADZX64rr8_HIGH"), Secrets());
  const std::string crates = "cio" + random.text(32);
  EXPECT_EQ(secrets(Medium::program, "\0NotFound"s + crates + "markWorkerStop"), Secrets({crates}));
}

TEST_F(Media, AProgramsPasswordsAreNotGuessed) {
  const std::string assigned = "\0"s + name + "=\"" + word + "\"\0"s;
  EXPECT_EQ(secrets(Medium::program, assigned), Secrets());
  EXPECT_EQ(secrets(Medium::data, assigned), Secrets({word}));
  EXPECT_EQ(secrets(Medium::program, "\0postgres:/"s + "/app:" + word + "@db.internal/shop\0"s), Secrets({word}));
}

TEST_F(Media, AStatedLengthEndsATokenAndAValue) {
  const std::string slack =
      "xoxb-" + random.text(11, "123456789") + "-" + random.text(12, "123456789") + "-" + random.text(24);
  EXPECT_EQ(secrets(Medium::data, "\x12"s + static_cast<char>(slack.size()) + slack + "B\3abc"), Secrets({slack}));
  EXPECT_EQ(secrets(Medium::data, "\x8c\x0b" + name + "\x94\x8c\x18" + word + "\x94"), Secrets({word})) << "pickle";
  EXPECT_EQ(secrets(Medium::data, "\x81\xab" + name + "\xb8" + word + "\xa1x"), Secrets({word})) << "MessagePack";
}

TEST_F(Media, ANulEndsAValue) {
  EXPECT_EQ(secrets(Medium::text, "HOME=/\0DB_PASS"s + "WORD=" + word + "\0USER=root\0"s), Secrets({word}));
}

TEST_F(Media, WideTextIsFoundWhereItStandsAtAnyOffset) {
  for (size_t before = 0; before < 100; ++before) {
    for (const Medium medium : {Medium::text, Medium::data, Medium::program}) {
      const std::span<Match> found = matches(medium, std::string(before, '\xff') + widened("use " + token));
      ASSERT_EQ(found.size(), 1);
      EXPECT_EQ(std::pair(found[0].begin, found[0].end), std::pair(before + 8, before + 8 + 2 * token.size()));
      EXPECT_EQ(found[0].encodings, std::vector({Encoding::utf16}));
    }
  }
}

TEST_F(Media, QuotedPrintableIsJoinedAndDecoded) {
  const std::string cut = std::string(60, '.') + " " + token.substr(0, 14) + "=\r\n" + token.substr(14);
  EXPECT_EQ(secrets(Medium::mail, cut), Secrets({token}));
  EXPECT_EQ(secrets(Medium::text, cut), Secrets());
  EXPECT_EQ(secrets(Medium::mail, "DB_PASS"s + "WORD=3D" + word + "\n"), Secrets({word}));
  EXPECT_EQ(secrets(Medium::mail, "DB_PASS"s + "WORD=4A" + word + "\n"), Secrets({"4A" + word}));
}

TEST_F(Media, FoldedLinesAreJoinedWhereverTheyAreCut) {
  for (const std::string fold : {"\r\n ", "\n ", "\r\n\t"}) {
    for (size_t at = 1; at < token.size(); ++at) {
      const std::string text = "\n" + std::string(60, '.') + " " + std::string(token).insert(at, fold) + "\n";
      EXPECT_EQ(secrets(Medium::folded, text), Secrets({token})) << at;
    }
  }
  EXPECT_EQ(secrets(Medium::folded, "\nshort " + std::string(token).insert(9, "\n ")), Secrets());
}

TEST_F(Media, ADirectoryEntryHoldsItsPasswordInBase64) {
  const std::string attribute = "\nuserPass"s + "word:: ";
  EXPECT_EQ(secrets(Medium::folded, attribute + encode_base64(word) + "\n"), Secrets({encode_base64(word)}));
  EXPECT_EQ(secrets(Medium::folded, attribute + encode_base64("{SSHA}" + word) + "\n"), Secrets());
}

TEST_F(Media, RichTextIsReadWithoutItsMarkup) {
  for (const std::string markup : {"\r\n", "}{\\rtlch\\fcs1 \\insrsid52 ", "\\b0 ", "{\\*}"}) {
    const std::string text = "{\\rtf1 " + std::string(token).insert(9, markup) + "\\par}";
    const std::span<Match> found = matches(Medium::rich_text, text);
    ASSERT_EQ(found.size(), 1) << markup;
    EXPECT_EQ(found[0].secret, token);
    EXPECT_EQ(std::pair(found[0].begin, found[0].end), std::pair(size_t{7}, 7 + token.size() + markup.size()));
  }
  const auto under = [&](const std::string& label, const std::string& value) {
    return secrets(Medium::rich_text, "\\pard{\\b " + label + ":}{\\loch\n " + value + "}\\par more");
  };
  EXPECT_EQ(under("Pass"s + "word", word), Secrets({word}));
  EXPECT_EQ(under("Pass"s + "word", "M\\'fc\\u223\\'dfli2024"), Secrets({"Müßli2024"}));
  EXPECT_EQ(under("\\u23494?\\u30721?", word), Secrets({word}));
}

TEST_F(Media, MarkdownMayEscapeAnUnderscore) {
  EXPECT_EQ(secrets(Medium::text, "Use " + std::string(token).insert(token.find('_'), "\\")), Secrets({token}));
}

}  // namespace
}  // namespace uscan::detect
