#include "rig.h"

namespace uscan::records {
namespace {

using testing::repeat;

const Named kBoth = {"password→one", "password→two"};

TEST(Sql, InsertWithAListOfColumnsInAnyDialect) {
  for (const char* text : {
           "INSERT INTO public.users (id, password) VALUES (1, 'one'), (2, 'two');",
           "insert ignore into `u`(`id`,`password`)\r\nvalue\r\n(1,\"one\"), -- it's\r\n(2,/* , */'two')",
           "INSERT [dbo].[u] ([id], [password]) VALUES (1, N'one')\nINSERT u (password) VALUES (N'two')\nGO",
           "INSERT INTO u (a, password) OVERRIDING SYSTEM VALUE VALUES (ARRAY[1,2], 'one'::text), (f(1,2), E'two');",
           "REPLACE INTO u (password) VALUES (crypt('one', gen_salt('bf'))), (NULL), (MD5('two'));",
       }) {
    EXPECT_EQ(fields_of(text), kBoth) << text;
  }
}

TEST(Sql, QuotesInStrings) {
  EXPECT_EQ(fields_of("INSERT INTO u (a, password) VALUES ('it''s;', 'a''b'), ('C:\\', 'c\\d');"),
            Named({"password→a'b", "password→c\\d"}));
  EXPECT_EQ(fields_of("INSERT INTO `u` (a, password) VALUES ('it\\',s', 'a\\'b\\\\');"), Named({"password→a'b\\"}));
  EXPECT_EQ(fields_of("INSERT INTO u (a, password) VALUES ('it\\'s', 'one');"), Named({"password→one"}));
}

TEST(Sql, CreateTableNamesTheColumnsOfLaterStatements) {
  const std::string schema =
      "CREATE TABLE IF NOT EXISTS public.\"Users\" (id decimal(1,2) DEFAULT ',', -- a, b\n password text, UNIQUE (id));"
      "CREATE TABLE public.posts (id int, body text); CREATE TABLE old.users (id int, body text);\n";
  const std::string others = repeat("INSERT INTO public.posts VALUES (1, 'post');\n", 3000);
  EXPECT_EQ(fields_of(schema + others + "INSERT INTO old.users VALUES (1, 'no');\n" +
                      "INSERT INTO public.\"Users\" VALUES (1, 'one');\nCOPY public.users FROM stdin;\n2\ttwo\n\\.\n"),
            kBoth);
  EXPECT_EQ(fields_of("CREATE TABLE u(password);\nCREATE TABLE u(body);\nINSERT INTO u VALUES('no');"), Named());
}

TEST(Sql, StatementsAndStringsOfAnyLength) {
  const std::string text = "CREATE TABLE `u` (`a` text, `password` text);\nINSERT INTO `u` VALUES ('" +
                           repeat("\\'),(\\\\", 20'000) + "','one')" + repeat(",('a','one')", 9999) + ";";
  EXPECT_EQ(fields_of(text), Named(10'000, "password→one"));
}

TEST(Sql, CopyEndsAtItsMark) {
  EXPECT_EQ(fields_of("COPY u (id, password, c) FROM stdin;\n1\t\"a\\\\b\tc\n2\t\\N\tc\n3\t\tc\n\\.\n4\tno\tc\n"),
            Named({"password→\"a\\b"}));
  EXPECT_EQ(fields_of("COPY u (id, password) FROM STDIN WITH (FORMAT csv);\r\n\"1,\",one\r\n2,two\r\n\\.\r\n"), kBoth);
  EXPECT_EQ(fields_of("COPY u (id, password) FROM '/data';\n1\tno\n"), Named());
}

TEST(Sql, WhatIsNoLiteralIsLeftOut) {
  EXPECT_EQ(fields_of("INSERT INTO u (password) VALUES (?), (:'v'), (X'00'), ((SELECT 'a')), ('');\n"
                      "INSERT INTO u (password) SELECT ('b');\nInsert the card (password) and copy it."),
            Named());
}

}  // namespace
}  // namespace uscan::records
