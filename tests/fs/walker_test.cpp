#include "uscan/fs/walker.h"

#include <gtest/gtest.h>

#include <set>

#include "support/fixtures.h"
#include "support/recording_sink.h"
#include "uscan/base/fields.h"
#include "uscan/fs/project_root.h"
#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

using Names = std::multiset<std::string>;

class Walker : public ::testing::Test, FileOutlet {
 protected:
  // The files that were sent and can be opened as they were sent.
  Names walk_tree() {
    model::Tallies tallies;
    walk({scratch.path(), scratch.path(), ""}, options, {*this, sink, tallies.add_thread(), stop_});
    const model::Totals totals = tallies.sum();
    EXPECT_EQ(totals.files_seen, totals.files_skipped + opened_.size());
    return std::exchange(opened_, {});
  }

  SkipReason skip_of(std::string_view name) const {
    const auto found = sink.skips.find(scratch.path(name));
    return found != sink.skips.end() ? found->second : throw std::runtime_error("not skipped: " + std::string(name));
  }

  testing::ScratchDirectory scratch;
  testing::RecordingSink sink;
  PathFilter filter;
  WalkOptions options{filter};

 private:
  CountBudget::Permit admit() override { return budget_.acquire(); }
  void send(FileTask file) override {
    const Descriptor opened(open_at(file.directory_fd(), file.name(), open_how_for(file)));
    if (opened) opened_.insert(file.provenance.project_file());
  }

  CountBudget budget_{1};
  StopFlag stop_;
  Names opened_;
};

TEST_F(Walker, SendsHiddenFilesAndGivesAReasonForTheRest) {
  scratch.shell(
      "mkdir -p .git/objects d/objects; touch .env .git/config .git/objects/x d/objects/y; mkfifo p; ln -s d l");
  EXPECT_EQ(walk_tree(), (Names{".env", ".git/config", "d/objects/y"}));
  EXPECT_EQ(skip_of(".git/objects"), SkipReason::excluded);
  EXPECT_EQ(skip_of("p"), SkipReason::special);
  EXPECT_EQ(skip_of("l"), SkipReason::symlink);
}

TEST_F(Walker, FollowsLinksButNotLoops) {
  scratch.shell("mkdir d; touch d/f; ln -s d l; ln -s .. d/up; ln -s nowhere broken; ln -s /proc kernel");
  options.follow_symlinks = true;
  EXPECT_EQ(walk_tree(), (Names{"d/f", "l/f"}));
  EXPECT_EQ(skip_of("d/up"), SkipReason::symlink);
  EXPECT_EQ(skip_of("broken"), SkipReason::symlink);
  EXPECT_EQ(skip_of("kernel"), SkipReason::special);
}

TEST_F(Walker, StaysBeneathItsRootWhenAsked) {
  const testing::ScratchDirectory outside;
  scratch.shell("mkdir d; touch f; ln -s ../f d/in; ln -s " + outside.write("f", "") + " out");
  options.follow_symlinks = true;
  options.resolve = Resolve::beneath;
  EXPECT_EQ(walk_tree(), (Names{"f", "d/in"}));
  options.resolve = Resolve::no_symlinks;
  EXPECT_EQ(walk_tree(), (Names{"f"}));
}

TEST_F(Walker, GoesPastPathMaxWithFewDirectoriesOpen) {
  scratch.shell("bash -c 'for i in {1..50}; do mkdir a z " + std::string(100, 'd') + "; touch a/f z/f; cd d*; done'");
  options.max_open_directories = 2;
  const Names names = walk_tree();
  EXPECT_EQ(std::set(names.begin(), names.end()).size(), 100);
  EXPECT_TRUE(sink.errors.empty());
  scratch.shell("rm -r d*");
}

TEST_F(Walker, HonoursNestedIgnoreFilesOnlyWhenAsked) {
  scratch.write(".gitignore", "*.log\n/build\n");
  scratch.write("d/.gitignore", "!keep.log\n");
  scratch.shell("mkdir build d/build; touch a.log d/keep.log d/b.log build/x d/build/y");
  EXPECT_EQ(walk_tree().size(), 7);
  options.gitignore = true;
  EXPECT_EQ(walk_tree(), (Names{".gitignore", "d/.gitignore", "d/keep.log", "d/build/y"}));
}

// Git is the oracle, with its index in each form.
TEST_F(Walker, IgnoresNothingThatIsTracked) {
  options.gitignore = true;
  ASSERT_TRUE(filter.exclude.add(".git"));
  for (const auto& [format, command] :
       {std::pair("sha1", "true"),
        {"sha1", "git add -Nf late.env"},
        {"sha1", "git update-index --index-version 4"},
        {"sha256", "true"},
        {"sha256", "git update-index --index-version 4 --split-index && git add -f late.env"}}) {
    scratch.write(".gitignore", "*.env\nbuild/\n!build/a\n");
    const std::string listed =
        scratch.shell(std::string("unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE; export GIT_CONFIG_GLOBAL=/dev/null; rm "
                                  "-rf .git; mkdir -p build/x/y build/z; "
                                  "touch .env a.env late.env build/a build/x/b build/x/y/kept build/x/y/kept2 "
                                  "build/z/c; git init -q --object-format=") +
                      format + " && git add -f .env build/x/y/kept && " + command +
                      " && git ls-files --cached --others --exclude-standard");
    const std::vector<std::string_view> expected = split(listed, '\n');
    ASSERT_GE(expected.size(), 3U);
    EXPECT_EQ(walk_tree(), Names(expected.begin(), expected.end())) << format << " " << command;
  }
  scratch.write(".git/index", "DIRC and no more");
  EXPECT_TRUE(walk_tree().contains("build/z/c"));
  EXPECT_EQ(sink.warnings.size(), 1U);
}

TEST_F(Walker, ANestedRepositoryStartsAfresh) {
  options.gitignore = true;
  ASSERT_TRUE(filter.exclude.add(".git"));
  scratch.write(".gitignore", "*.env\nvendor/\n");
  scratch.write("vendor/module/.gitignore", "*.key\n");
  scratch.shell(
      "unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE; git init -q; git init -q sub; git init -q vendor/ignored; "
      "git init -q --separate-git-dir .git/module vendor/module; "
      "touch z.env sub/a.env vendor/a vendor/ignored/a vendor/module/a.env vendor/module/a.key vendor/module/b.key; "
      "git -C vendor/module add -f b.key; git update-index --add --cacheinfo 160000," +
      std::string(40, '1') + ",vendor/module");
  EXPECT_EQ(walk_tree(), (Names{".gitignore", "sub/a.env", "vendor/module/.gitignore", "vendor/module/a.env",
                                "vendor/module/b.key"}));
}

TEST_F(Walker, ShardsAreDisjointAndWhole) {
  for (int file = 0; file < 40; ++file) scratch.write("d/" + std::to_string(file), "");
  const Names all = walk_tree();
  Names joined;
  for (uint32_t part = 1; part <= 3; ++part) {
    filter.shard = {part, 3};
    joined.merge(walk_tree());
  }
  EXPECT_EQ(joined, all);
}

TEST(ProjectRoot, IsTheNearestCheckoutOrElseThePathItself) {
  const testing::ScratchDirectory scratch;
  const std::string file = scratch.write("a/b/c", "");
  EXPECT_EQ(find_project_root(file).relative, "c");
  EXPECT_EQ(find_project_root(scratch.path("a")).relative, "");
  scratch.write("a/.git", "");
  EXPECT_EQ(find_project_root(file).relative, "b/c");
  EXPECT_EQ(find_project_root(scratch.path("a/./b//../b/")).relative, "b");
}

}  // namespace
}  // namespace uscan::fs
