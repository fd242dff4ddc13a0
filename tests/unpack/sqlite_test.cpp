#include "harness.h"
#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"

namespace uscan::unpack {
namespace {

constexpr size_t kPageSize = 4096;

std::string database(const std::string& sql) {
  return piped("python3 -c 'import sqlite3, sys; sqlite3.connect(\"db\").executescript(sys.stdin.read())' && cat db",
               sql);
}

std::string many_rows(const std::string& table) {
  return "create table " + table +
         "; with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000)"
         " insert into t select 'row' || i || '.' from n;";
}

size_t count_of(std::string_view text, std::string_view part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST(Sqlite, EachValueIsALineNamedAfterItsColumn) {
  const std::string text =
      text_of(database("create table t(id integer primary key, \"a b\" text default ('x,y'), /* c, */ v as (id), [c] "
                       "decimal(1, 2), d, e);"
                       "insert into t values(1, 'left', 'middle', 1.5, x'6869'), (2, '{\"a\": 1}', null, 7, '');"));
  EXPECT_TRUE(text.ends_with("\na b = \"left\"\nc = \"middle\"\ne = \"hi\"\n{\"a\": 1}\n")) << text;
  EXPECT_TRUE(has(text, "default ('x,y')")) << "the schema";
}

TEST(Sqlite, ATableWithoutRowIdsHasItsKeyFirst) {
  for (const std::string columns : {"a, b, c primary key", "a, b, c, constraint k primary key (\"C\" desc, a)"}) {
    const std::string text = lowered(text_of(
        database("create table t(" + columns + ") without rowid; insert into t values('one', 'two', 'three');")));
    EXPECT_TRUE(text.ends_with("\nc = \"three\"\na = \"one\"\nb = \"two\"\n")) << text;
  }
}

TEST(Sqlite, APasswordThatNoAssignmentCanHoldIsAPair) {
  const std::string text = text_of(database("create table t(password); insert into t values('a\"b\\');"));
  EXPECT_TRUE(text.ends_with("\npassword =: a\"b\\\n")) << text;
}

TEST(Sqlite, EachRowComesOnceWhateverTheLayout) {
  for (const std::string& sql :
       {many_rows("t(a unique)"), many_rows("t(a primary key) without rowid"),
        "pragma page_size=512;" + many_rows("t(a)"), "pragma page_size=65536;" + many_rows("t(a)"),
        "pragma encoding='UTF-16be';" + many_rows("t(a)"), "pragma auto_vacuum=1;" + many_rows("t(a)")}) {
    const std::string text = text_of(database(sql));
    for (int row = 1; row <= 3000; row += 7) ASSERT_EQ(count_of(text, "row" + std::to_string(row) + "."), 1) << sql;
  }
}

TEST(Sqlite, LongValuesAreWholeAcrossPages) {
  const std::string value = testing::Random().text(100'000) + "é";
  for (const std::string encoding : {"UTF-8", "UTF-16le"}) {
    const std::string sql = "pragma encoding='" + encoding + "'; create table t(a, b); insert into t values('" + value;
    EXPECT_TRUE(text_of(database(sql + "', 'after');")).ends_with("\n" + value + "\nb = \"after\"\n")) << encoding;
  }
}

TEST(Sqlite, BlobsAreScannedAndArchivesInThemOpened) {
  Unpacked result = unpack_bytes(database("create table t(a); insert into t values(x'000168690002'), (x'" +
                                          encode_hex(zipped({{"m", "inside"}})) + "');"));
  EXPECT_TRUE(result.contents[""].ends_with("\nhi\n"));
  EXPECT_EQ(result.contents["!t/2/a!m"], "inside");
}

TEST(Sqlite, RowsOnFreedPagesAreFound) {
  EXPECT_TRUE(
      has(text_of(database("pragma secure_delete=off;" + many_rows("t(a)") + "drop table t;")), "\nrow1500.\n"));
}

TEST(Sqlite, DamageLosesOnlyThePageThatItHits) {
  const std::string whole = database(many_rows("t(a)"));
  std::string without_root = whole;
  without_root.replace(kPageSize, kPageSize, kPageSize, '\xff');
  std::string with_loop = whole;
  with_loop.replace(kPageSize + 8, 4, big(2, 4));
  for (const std::string& damaged : {without_root, with_loop, whole.substr(0, whole.size() - kPageSize)}) {
    Unpacked result = unpack_bytes(damaged);
    EXPECT_EQ(result.errors, ByPath({{"", "corrupt"}}));
    EXPECT_EQ(count_of(result.contents[""], "row1500."), 1);
  }
}

}  // namespace
}  // namespace uscan::unpack
