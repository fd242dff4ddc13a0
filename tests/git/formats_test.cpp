#include "uscan/git/formats.h"

#include <gtest/gtest.h>

namespace uscan::git {
namespace {

using namespace std::string_literals;

const std::string kOne(40, '1');
const std::string kTwo(40, '2');
const std::string kNull(40, '0');

TEST(ObjectId, ReadsBothHashSizesAndNothingElse) {
  for (const std::string& hex : {kOne, std::string(64, 'f')}) EXPECT_EQ(ObjectId::from_hex(hex).value().hex(), hex);
  for (const std::string& hex : {""s, kOne + "1", std::string(40, 'g')}) EXPECT_FALSE(ObjectId::from_hex(hex)) << hex;
  EXPECT_TRUE(ObjectId::from_hex(kNull).value().is_null());
}

TEST(ObjectHeader, HasATypeAndASizeUnlessMissing) {
  const ObjectHeader header = parse_object_header(kOne + " blob 5000000000").value();
  EXPECT_EQ(header.type, ObjectType::blob);
  EXPECT_EQ(header.size, 5000000000U);
  EXPECT_EQ(parse_object_header(kOne + " missing").value().type, ObjectType::missing);
  for (const char* rest : {"", " blob", " blob -1", " blob 1 2", " bulb 1", " blob 99999999999999999999"}) {
    EXPECT_FALSE(parse_object_header(kOne + rest)) << rest;
  }
}

TEST(TreeEntry, EveryTruncationIsRefusedAndLeftInPlace) {
  const std::string entry = "100644 a b\0"s + std::string(20, '\0');
  for (size_t size = 0; size < entry.size(); ++size) {
    std::string_view part = std::string_view(entry).substr(0, size);
    EXPECT_FALSE(take_tree_entry(part, 20));
    EXPECT_EQ(part.size(), size);
  }
  std::string_view whole = entry;
  EXPECT_EQ(take_tree_entry(whole, 20).value().name, "a b");
  EXPECT_TRUE(whole.empty());
}

TEST(TreeEntry, ADirectorySortsAsIfItEndedInASlash) {
  const TreeEntry dotted{EntryKind::file, "a.c"};
  EXPECT_LT(compare_entries({EntryKind::file, "a"}, dotted), 0);
  EXPECT_GT(compare_entries({EntryKind::directory, "a"}, dotted), 0);
}

TEST(Revision, ASignatureIsNeitherHeaderNorMessage) {
  const std::string object = "tree " + kOne + "\nparent " + kTwo + "\nauthor An Author <a@example.org> 86400 -0500\n" +
                             "gpgsig first\n \n author Other <b@example.org> 1 +0000\n\nsubject\n\nparent " + kOne;
  const Revision revision = parse_revision(object);
  EXPECT_EQ(revision.target.value().hex(), kOne);
  EXPECT_EQ(revision.parents.size(), 1U);
  EXPECT_EQ(revision.author, "An Author");
  EXPECT_EQ(revision.email, "a@example.org");
  EXPECT_EQ(revision.time, 86400);
  EXPECT_EQ(revision.message, "subject\n\nparent " + kOne);
}

TEST(Revision, EveryTimeHasADate) {
  EXPECT_EQ(rfc3339(86400), "1970-01-02T00:00:00Z");
  EXPECT_EQ(rfc3339(INT64_MIN), "1970-01-01T00:00:00Z");
  EXPECT_EQ(rfc3339(INT64_MAX), "9999-12-31T23:59:59Z");
}

TEST(ListedCommit, MarksTheBoundary) {
  EXPECT_TRUE(parse_listed_commit("- 1 " + kOne + " " + kTwo + " ").value().boundary);
  EXPECT_EQ(parse_listed_commit("> 1 " + kOne + " " + kTwo + " " + kOne + " " + kTwo).value().parents.size(), 2U);
  EXPECT_FALSE(parse_listed_commit("> 1 " + kOne + " " + kTwo + " other"));
}

TEST(LfsPointer, HoldsNothingElse) {
  const std::string version = "version https://git-lfs.github.com/spec/v1\n";
  const std::string digest = "sha256:" + std::string(64, 'a') + "\n";
  EXPECT_EQ(parse_lfs_pointer(version + "oid " + digest + "size 12\n").value().size, 12U);
  EXPECT_TRUE(parse_lfs_pointer(version + "ext-0-zip " + digest + "oid " + digest + "size 12\r\n"));
  EXPECT_FALSE(parse_lfs_pointer(version + "note a\noid " + digest + "size 12\n"));
  EXPECT_FALSE(parse_lfs_pointer(version + "oid sha256:../" + std::string(61, 'a') + "\nsize 12\n"));
}

TEST(RefUpdate, IsReadFromEitherHook) {
  const RefUpdate sent = parse_ref_update("main@{1 day ago} " + kOne + " refs/heads/a " + kNull).value();
  EXPECT_TRUE(sent.is_sending && sent.before.is_null());
  EXPECT_EQ(sent.after.hex() + sent.ref, kOne + "refs/heads/a");
  const RefUpdate received = parse_ref_update(kOne + " " + kTwo + " refs/heads/a").value();
  EXPECT_FALSE(received.is_sending);
  EXPECT_EQ(received.before.hex() + received.after.hex() + received.ref, kOne + kTwo + "refs/heads/a");
  for (const std::string& line : {kOne, kOne + " " + kTwo, kOne + " refs/heads/a", "a " + kOne + " " + kTwo + " b"}) {
    EXPECT_FALSE(parse_ref_update(line)) << line;
  }
}

TEST(IndexDifference, OnlyBlobsHaveIds) {
  const IndexDifference added = parse_index_difference(":000000 120000 " + kNull + " " + kOne + " A").value();
  EXPECT_FALSE(added.before);
  EXPECT_EQ(added.after.value().hex(), kOne);
  EXPECT_FALSE(parse_index_difference(":100644 160000 " + kOne + " " + kTwo + " T").value().after);
  EXPECT_FALSE(parse_index_difference("a/path"));
}

}  // namespace
}  // namespace uscan::git
