#include "rig.h"
#include "uscan/records/table.h"

namespace uscan::records {
namespace {

using testing::repeat;

const Named kBoth = {"Password→first-77", "Password→second-88"};

TEST(PipeTables, MarkdownAnywhereInAText) {
  const std::string prose = repeat(testing::kFiller, 2000);
  for (const std::string table : {"| User | Password |\n|---|---|\n| ann | first-77 |\n| bob | `second-88` |\n",
                                  "User | **Password**\r\n:--- | ---:\r\nann | first-77\r\nbob | second-88\r\n",
                                  "> |Password|\n> |-|\n> |first-77|\n> |second-88|\n"}) {
    EXPECT_EQ(fields_of(prose + table + "\n| a | not-in-it-99 |\n"), kBoth) << table;
  }
  EXPECT_EQ(fields_of("| User | Password |\n|-|-|\n" + repeat("| ann | a\\|b |\n", 5000)), Named(5000, "Password→a|b"));
}

TEST(PipeTables, WhatDatabaseClientsPrint) {
  EXPECT_EQ(fields_of("db=> select\n id | Password\n----+-----------\n  1 | first-77\n  2 | second-88\n(2 rows)\n"),
            kBoth);
  const std::string rule = "+----+----------+\n";
  EXPECT_EQ(fields_of(rule + "| id | Password |\n" + rule + "|  1 | fir|st   |\n" + rule), Named({"Password→fir|st"}));
}

TEST(PipeTables, LabelsBesideValues) {
  EXPECT_EQ(fields_of("| Setting | Value |\n|---|---|\n| User | ann |\n| Password | first-77 |\n| Port | 1234567 |\n"),
            Named({"Password→first-77"}));
  EXPECT_EQ(fields_of("| Column | Type |\n|---|---|\n| password | VARCHAR(255) |\n| created | DATETIME |\n"), Named());
}

TEST(MarkupTables, HtmlWithOrWithoutEndTags) {
  EXPECT_EQ(
      fields_of("<table><tr><th>User</th><th><b>Password</b></th></tr>\n<tr><td>ann</td><td>\n first-77&nbsp;</td>"
                "</tr><tr><td></td><td><code>second-88</code><br>old</td></tr></table><td>a<td>not-in-it-99"),
      kBoth);
  EXPECT_EQ(fields_of("<TR><TH>User<TH>Password<TR><TD>ann<TD>first-77<TR><TD>b<TD>second-88"), kBoth);
  EXPECT_EQ(fields_of("<TABLE border=1><TR><TD>User<TD>Password<TR><TD>ann<TD>first-77<TR><TD>b<TD>second-88"), kBoth);
}

TEST(MarkupTables, EntitiesAndInnerTagsAreUndone) {
  EXPECT_EQ(fields_of("<table><tr><td>User<td>Password<tr><td>a<td>a&amp;<i>b</i>&#33;&#x3c;</table>"),
            Named({"Password→a&b!<"}));
}

TEST(MarkupTables, SpannedCellsAndInnerTables) {
  EXPECT_EQ(fields_of("<table><tr><th colspan=2>User<th>Password"
                      "<tr><td rowspan=\"2\">a<td><table><tr><td>x<td>y<td>z</table><td>first-77"
                      "<tr><td>b<td>second-88</table>"),
            kBoth);
}

TEST(MarkupTables, TheXmlOfSpreadsheets) {
  EXPECT_EQ(fields_of("<Table><Row><Cell><Data>User</Data></Cell><Cell/><Cell><Data>Password</Data></Cell></Row><Row>"
                      "<Cell><Data>a</Data></Cell><Cell ss:Index=\"3\"><Data>first-77</Data></Cell></Row></Table>"),
            Named({"Password→first-77"}));
}

TEST(MarkupTables, TheXmlOfWord) {
  const auto cell = [](const std::string& text, int columns = 1) {
    return R"(<w:tc><w:tcPr><w:gridSpan w:val=")" + std::to_string(columns) + R"("/></w:tcPr><w:p><w:r><w:t>)" + text +
           "</w:t></w:r></w:p></w:tc>";
  };
  const std::string rows = "<w:tr>" + cell("User") + cell("Site") + cell("Password") + "</w:tr><w:tr>" +
                           cell("ann", 2) + cell("first</w:t></w:r><w:r><w:t>-77") + "</w:tr>";
  EXPECT_EQ(fields_of(R"(<?xml version="1.0"?><?mso-application progid="Word.Document"?><w:p>)" +
                      repeat(testing::kFiller, 2000) + "</w:p><w:tbl>" + rows + "</w:tbl>"),
            Named({"Password→first-77"}));
}

TEST(RichTextTables, CellsAreNamedUntilTheTableEnds) {
  const auto row = [](const std::string& user, const std::string& value) {
    return R"(\trowd\cellx900\cellx1800\pard\intbl )" + user + R"(\cell\pard\intbl )" + value + "\\cell\\row\r\n";
  };
  const std::string table = row("User", R"({\b Pass}{\b word})") + row("ann", R"(fir{\*\bkmkstart a}st\'2d77)") +
                            row("", "sec\r\nond-88\\par old");
  const std::string prose = R"(\pard )" + repeat(testing::kFiller, 2000) + R"(\par )";
  EXPECT_EQ(fields_of(R"({\rtf1 )" + prose + table + prose + row("a", "not-in-it-99") + "}"), kBoth);
}

TEST(Pairs, TheValueIsTakenAsItStands) {
  const std::string sign(kPairSign);
  EXPECT_EQ(fields_of("ann\tLogin password" + sign + "a\"b'c\\\tnext\nuser" + sign + "bob\n"),
            Named({"Login password→a\"b'c\\"}));
}

TEST(Har, NameAndValueInEitherOrder) {
  const std::string body = R"("content": {"text": ")" + repeat("\\\"}]", 20'000) + "\"}, ";
  EXPECT_EQ(
      fields_of(R"({"log": {"creator": {"name": "token", "value": "no pair"}, "entries": [{)" + body +
                R"("headers": [{"name": "Accept", "value": "a"}, {"name": "x-api-key", "value": "b\/"}],)"
                R"("cookies":[{"value":"c","expires":null,"name":"token"},{"name":"secret"},{"value":"d"}],)"
                R"("queryString":[{"name":"pwd","value":"e"}],"postData":{"params":[{"value":"f","name":"pwd"}]})"),
      Named({"x-api-key→b/", "token→c", "pwd→e", "pwd→f"}));
}

}  // namespace
}  // namespace uscan::records
