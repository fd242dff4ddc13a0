#include "uscan/git/changes.h"

#include <gtest/gtest.h>

#include <mutex>
#include <set>

#include "support/test_repository.h"
#include "uscan/base/fields.h"

namespace uscan::git {
namespace {

using testing::TestRepository;
using Lines = std::multiset<std::string>;

struct Listing {
  Lines changes;   // "COMMIT BLOB PATH"
  Lines failures;  // "PATH REASON"
};

Listing list(const TestRepository& source, size_t threads = 1) {
  const StopFlag stop;
  const Repository repository = *Repository::open(source.path(), stop);
  ObjectStore store(repository);
  Listing listing;
  std::mutex mutex;
  const auto set = list_history(store, threads, [&](std::string_view path, const Failure& failure) {
    const std::lock_guard lock(mutex);
    listing.failures.insert(std::string(path) + " " + std::string(name_of(failure.reason)));
  });
  for (const Change& change : set->changes) {
    if (change.is_message) continue;
    listing.changes.insert(set->revisions[change.age].hex() + " " + change.object.hex() + " " + *change.path);
  }
  return listing;
}

// Branches that fork and merge, while files and directories take each other's names.
std::string random_history(testing::Random& random, size_t commits) {
  constexpr std::array kNames = {"a", "a.b", "a0", "a-"};
  std::string stream;
  for (size_t mark = 1; mark <= commits; ++mark) {
    const std::string number = std::to_string(mark);
    stream += "commit refs/heads/b" + number + "\nmark :" + number + "\ncommitter C <c@example.org> " +
              std::to_string(random.below(1000)) + " +0000\ndata " + std::to_string(number.size()) + "\n" + number +
              "\n";
    if (mark > 1) stream += "from :" + std::to_string(mark - 1 - random.below(std::min<size_t>(mark - 1, 3))) + "\n";
    if (mark > 4 && random.below(4) == 0) stream += "merge :" + std::to_string(1 + random.below(mark - 4)) + "\n";
    for (size_t edits = random.below(4); edits > 0; --edits) {
      std::string path = kNames[random.below(4)];
      while (random.below(2) == 0) path += std::string("/") + kNames[random.below(4)];
      stream += random.below(5) == 0 ? "D " + path + "\n"
                                     : "M 100644 inline " + path + "\ndata 1\n" + random.text(1, "xyz") + "\n";
    }
  }
  return stream;
}

// With -c, git lists the paths that differ from every parent.
Lines changes_according_to_git(TestRepository& repository) {
  const std::string output = repository.run(
      "git rev-list --all | git diff-tree --stdin --root -r -c --raw --no-abbrev | "
      R"(awk 'NF == 1 { commit = $1; next } $(NF - 2) !~ /^0+$/ { print commit, $(NF - 2), $NF }')");
  Lines lines;
  for (std::string_view rest = output; !rest.empty();) lines.emplace(take_field(rest, '\n'));
  return lines;
}

TEST(Changes, AgreeWithGitOnARandomHistory) {
  testing::Random random(7);
  TestRepository repository;
  repository.write({{"../stream", random_history(random, 1100)}});
  repository.run("git fast-import --quiet < ../stream");
  const Lines expected = changes_according_to_git(repository);
  ASSERT_GT(expected.size(), 1000U);
  for (const size_t threads : {1, 4}) {
    const Listing listing = list(repository, threads);
    EXPECT_TRUE(listing.changes == expected) << listing.changes.size() << " of " << expected.size();
    EXPECT_EQ(listing.failures, Lines{});
  }
}

TEST(Changes, CommitsAreInGitsDateOrder) {
  testing::Random random(8);
  TestRepository source;
  source.write({{"../stream", random_history(random, 40)}});
  source.run("git fast-import --quiet < ../stream");
  const StopFlag stop;
  const Repository repository = *Repository::open(source.path(), stop);
  ObjectStore store(repository);
  const Result<ChangeSet> set = list_history(store, 1, {});
  std::string listed;
  for (const ObjectId& id : set->revisions) listed += id.hex() + "\n";
  EXPECT_EQ(listed, source.run("git rev-list --all --date-order --reverse") + "\n");
  EXPECT_EQ(store.objects_asked_of_git(), 0U);
}

TEST(Changes, AMissingTreeCostsOnlyItself) {
  TestRepository repository;
  repository.commit({{"lost/a", "1"}, {"kept/a", "2"}});
  std::remove(repository.object_file("HEAD:lost").c_str());
  const Listing listing = list(repository);
  EXPECT_EQ(listing.failures, Lines{"lost missing"});
  EXPECT_EQ(listing.changes.size(), 1U);
}

TEST(Changes, AMissingCommitCostsOnlyWhatLiesBehindIt) {
  TestRepository repository;
  repository.commit({{"a", "1"}});
  repository.commit({{"a", "2"}});
  repository.commit({{"a", "3"}});
  std::remove(repository.object_file("HEAD~2").c_str());
  const Listing listing = list(repository);
  EXPECT_EQ(listing.failures, Lines{"COMMIT_MESSAGE missing"});
  EXPECT_EQ(listing.changes.size(), 2U);
}

TEST(Changes, AFewTreesThatNameBillionsOfPathsReachALimit) {
  TestRepository repository;
  repository.run(
      "id=$(echo | git hash-object -w --stdin); entry='100644 blob'; for level in $(seq 10); do "
      R"(id=$(printf "$entry $id\t%020000d\n" $(seq 10) | git mktree); entry='040000 tree'; done; )"
      "git update-ref HEAD $(git commit-tree -m many $id)");
  const Listing listing = list(repository);
  ASSERT_EQ(listing.failures.size(), 1U);
  EXPECT_TRUE(listing.failures.begin()->ends_with(" limit"));
}

TEST(Changes, BrokenRefsAreReported) {
  TestRepository repository;
  repository.commit({{"a", "1"}});
  repository.write({{".git/refs/heads/garbled", "what\n"}, {".git/refs/heads/lost", std::string(40, '1') + "\n"}});
  const Listing listing = list(repository);
  EXPECT_EQ(listing.failures, (Lines{"refs/heads/garbled corrupt", "refs/heads/lost missing"}));
  EXPECT_EQ(listing.changes.size(), 1U);
}

}  // namespace
}  // namespace uscan::git
