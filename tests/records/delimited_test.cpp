#include "rig.h"

namespace uscan::records {
namespace {

using testing::repeat;

const Named kBoth = {"password→first-77", "password→second-88"};

std::string separated(std::string text, char separator) {
  std::ranges::replace(text, ',', separator);
  return text;
}

TEST(Delimited, IsKnownByContentWithAnySeparator) {
  for (const char separator : std::string_view(",;\t|:^~ \x01\x1f")) {
    const std::string text = separated("user,password,role\nann,first-77,a\nbob,second-88,b\n", separator);
    for (const char* path : {"-", "a.csv", "a.txt", "a.bak"}) EXPECT_EQ(fields_of(text, path), kBoth) << text << path;
  }
  EXPECT_EQ(fields_of("user,password\nann,first-77\nbob,second-88", "a.py"), kBoth);
  EXPECT_EQ(fields_of("sep=!\nuser!password\nann!first-77\nbob!second-88\n"), kBoth);
}

TEST(Delimited, TitlesCommentsAndEmptyRowsDoNotCount) {
  for (const std::string above : {"[Staff]\n", "Passwords,,\n,,\n", "Staff passwords, do not share\nExported,today\n\n",
                                  "# a comment\n# of two lines, with a comma\n", "\n\n", "\"A \"\"title\"\n"}) {
    const std::string text = above + "name,user,password\na,ann,first-77\n,,\n\nb,bob,second-88\nTotal: 2\n";
    EXPECT_EQ(fields_of(text), kBoth) << above;
  }
}

TEST(Delimited, AnyLineEndAndPadding) {
  EXPECT_EQ(fields_of("user,password\r\nann,first-77\r\nbob,second-88\r\n"), kBoth);
  EXPECT_EQ(fields_of("user,password\rann,first-77\rbob,second-88\r"), kBoth);
  EXPECT_EQ(fields_of("user ; password\nann ; first-77 \nbob ; \"second-88\" \n"), kBoth);
  EXPECT_EQ(fields_of("user   password\nann    first-77\nbob    second-88\n"), kBoth);
  EXPECT_EQ(fields_of("'user','password'\n'ann','first-77'\n'bob','second-88'\n"), kBoth);
}

TEST(Delimited, AHeaderAsACommentOrBetweenBars) {
  EXPECT_EQ(fields_of("# Staff\n# user,password\nann,first-77\nbob,second-88\n"), kBoth);
  EXPECT_EQ(fields_of("|user|password|\n|ann|first-77|\n|bob|second-88|\n"), kBoth);
}

TEST(Delimited, QuotesHoldSeparatorsLineBreaksAndQuotes) {
  EXPECT_EQ(fields_of("notes,password\n\"a,\nb \"\"c\"\"\",\"x,\"\"y\"\n\"d \\\"e\\\" f\",\"z\\\"\n"),
            Named({"password→x,\"y", "password→z\\"}));
}

TEST(Delimited, AStrayQuoteLosesNoRow) {
  EXPECT_EQ(fields_of("user\tpassword\nann\t\"open\nbob\tnext\neve\tin\"side\n"),
            Named({"password→\"open", "password→next", "password→in\"side"}));
}

TEST(Delimited, CellsAndRowsOfAnyLength) {
  const std::string notes = "\"" + repeat("a,\"\"\n", 30'000) + "\"";
  EXPECT_EQ(fields_of("user,notes,password\nann," + notes + ",first-77\nbob," + repeat("b", 70'000) + ",second-88\n"),
            kBoth);
  EXPECT_EQ(fields_of("user,password,notes\nann,first-77," + repeat("a", 3'000'000) + "\nbob,second-88,b\n"), kBoth);
  const std::string wide = repeat(",x", 3000);
  EXPECT_EQ(fields_of("user" + wide + ",password\na" + wide + ",first-77\nb" + wide + ",second-88\n"), kBoth);
}

TEST(Delimited, TheHeadersOfRealExports) {
  const std::pair<std::string, std::string> exports[] = {
      {"name,url,username,password,note", "password"},
      {R"("url","username","password","httpRealm","formActionOrigin","guid","timeCreated")", "password"},
      {"folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password", "login_password"},
      {R"("Group","Title","Username","Password","URL","Notes","Icon","Last Modified","Created")", "Password"},
      {"url,username,password,extra,name,grouping,fav", "password"},
      {"Title,Url,Username,Password,Favorite,Archived,Tags,Notes", "Password"},
      {"Access key ID,Secret access key", "Secret access key"},
      {"User name,Password,Console sign-in URL", "Password"},
  };
  for (const auto& [header, title] : exports) {
    const auto before = std::count(header.begin(), header.begin() + header.find(title), ',');
    const auto after = std::ranges::count(header, ',') - before;
    const std::string row = repeat("x,", before) + "first-77" + repeat(",x", after) + "\n";
    EXPECT_EQ(fields_of(header + "\n" + repeat(row, 3000)), Named(3000, title + "→first-77")) << header;
  }
}

TEST(Delimited, ASecondTableHasItsOwnHeader) {
  EXPECT_EQ(fields_of("user,password\nann,first-77\n\npassword,host,port\nsecond-88,db,1\n\nname,role\nann,boss\n"),
            kBoth);
  EXPECT_EQ(
      fields_of("a,b,c\n" + repeat("1,2,3\n", 99) + "\nuser,password,c\nann,first-77,3\nbob,second-88,3", "a.csv"),
      kBoth);
  EXPECT_EQ(fields_of("user,password\nann,first-77\nuser,password\nbob,second-88\n"), kBoth);
}

TEST(Delimited, DataThatMentionsAPasswordIsNoHeader) {
  EXPECT_EQ(fields_of("name,user,password\nWi-Fi password,user,plain\nb,user,Password1\nc,bob,last\n"),
            Named({"password→plain", "password→Password1", "password→last"}));
  EXPECT_EQ(fields_of("id,en,de\nhello,Hello,Hallo\npassword,Password,Passwort\nbye,Bye,Tschuss\n", "a.csv"), Named());
}

TEST(Delimited, LabelsBesideValuesAndASingleColumn) {
  EXPECT_EQ(fields_of("host,db\npassword,first-77\nport,5432\n", "a.csv"), Named({"password→first-77"}));
  EXPECT_EQ(fields_of("password\nfirst-77\nsecond-88\n", "a.csv"), kBoth);
  EXPECT_EQ(fields_of("password\nfirst-77\nsecond-88\n", "words.txt"), Named());
}

TEST(Delimited, ProseSettingsAndCodeAreNoTables) {
  for (const char* text : {"Enter your name, password\nand go on.\nThen wait, and\nsee.\nThat is all.\n",
                           "user: password\nhost: first-77\n", "connect(\n    user, password,\n    host, port);\n",
                           "User password\nreset guide\n"}) {
    EXPECT_EQ(fields_of(text), Named()) << text;
  }
}

}  // namespace
}  // namespace uscan::records
