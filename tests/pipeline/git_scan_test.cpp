#include <filesystem>

#include "git_fixture.h"

namespace uscan::pipeline {
namespace {

TEST_F(GitScan, ASecretIsReportedOncePerPathAtItsOldestCommit) {
  const std::string added = repository.commit({{"a", "clean\n" + one + "\n" + one + "\n"}}, "add it");
  repository.commit({{"a", "clean\n"}});
  repository.commit({{"a", one}});
  EXPECT_EQ(history(), Lines{found("a", one, added)});
  EXPECT_EQ(events->last.start.line, 2U);
  const model::Commit commit = events->last.commit.value();
  EXPECT_EQ(commit.author + " " + commit.email + " " + commit.date, "Author author@example.org 2023-11-14T22:13:21Z");
  repository.run("git mv a b");
  const std::string renamed = repository.commit({});
  EXPECT_EQ(history(), (Lines{found("a", one, added), found("b", one, renamed)}));
}

TEST_F(GitScan, AParentIsOlderWhateverTheClockSaid) {
  const std::string parent = repository.commit({{"a", one}});
  repository.write({{"a", one + "\n"}});
  repository.run("GIT_COMMITTER_DATE='1000000000 +0000' git commit -qam earlier && git branch other HEAD~");
  EXPECT_EQ(history(), Lines{found("a", one, parent)});
}

TEST_F(GitScan, MessagesTagsAndTaggedBlobsAreScanned) {
  const std::string commit = repository.commit({}, "use " + one);
  const std::string tag = repository.run("git tag -m " + two + " v1 && git rev-parse v1");
  repository.run("git tag loose $(echo " + three + " | git hash-object -w --stdin)");
  EXPECT_EQ(history(), (Lines{found("COMMIT_MESSAGE", one, commit), found("TAG_MESSAGE", two, tag),
                              found("refs/tags/loose", three)}));
}

TEST_F(GitScan, OlderStashesAndDetachedWorktreesAreReached) {
  repository.commit({{"a", ""}});
  repository.write({{"untracked", one}});
  const std::string stash = repository.run("git stash -qu && git rev-parse stash^3");
  repository.run("echo more > a && git stash -q && git worktree add -q --detach ../linked");
  repository.write({{"../linked/a", two}});
  const std::string detached = repository.run("cd ../linked && git commit -qam change && git rev-parse HEAD");
  const Lines expected{found("untracked", one, stash), found("a", two, detached)};
  EXPECT_EQ(history(), expected);
  EXPECT_EQ(history("../linked"), expected);
}

TEST_F(GitScan, EachNameOfABlobGetsItsOwnRules) {
  const auto is_other = [](const rules::Rule& rule) { return rule.id != "github-pat"; };
  std::erase_if(rules.rules, is_other);
  rules.rules.at(0).path = "^conf/";
  // The second is too large to be held in memory.
  for (const size_t lines : {1, 200000}) {
    const std::string name = std::to_string(lines);
    const std::string content = testing::repeat(testing::kFiller, lines) + one;
    const std::string commit =
        repository.commit({{"a/" + name, content}, {"conf/" + name, content}, {"z/" + name, content}});
    EXPECT_EQ(range("HEAD^!"), Lines{found("conf/" + name, one, commit)});
  }
}

TEST_F(GitScan, AMarkerHidesOnlyItsOwnLine) {
  repository.commit({{"a", one + " uscan:allow\n"}});
  EXPECT_EQ(history(), Lines{});
  const std::string bare = repository.commit({{"a", one + " uscan:allow\n" + one + "\n"}});
  EXPECT_EQ(history(), Lines{found("a", one, bare)});
  EXPECT_EQ(range("HEAD~..HEAD"), Lines{found("a", one, bare)});
}

TEST_F(GitScan, FiltersAndTheSizeLimitApply) {
  const std::string commit = repository.commit(
      {{"kept", one}, {"vendor/a", one}, {"large", two + std::string(100, '\n')}, {"binary", std::string(9, '\0')}});
  ASSERT_TRUE(options.filter.exclude.add("vendor/"));
  options.max_file_size = 100;
  EXPECT_EQ(history(), Lines{found("kept", one, commit)});
  EXPECT_EQ(events->others, (Lines{"binary binary", "large too-large", "vendor/a excluded"}));
  EXPECT_EQ(events->totals.files_seen, 5U);
}

TEST_F(GitScan, NeitherThreadsNorShardsChangeTheFindings) {
  TestRepository::Files files;
  for (int number = 0; number < 150; ++number) files[std::to_string(number)] = random.github_token();
  repository.commit(files);
  for (auto& [name, content] : files) content += "\n" + random.github_token();
  repository.commit(files);
  options.tuning.threads = 1;
  const Lines whole = history();
  EXPECT_EQ(whole.size(), 300U);
  options.tuning.threads = 4;
  EXPECT_EQ(history(), whole);
  Lines parts;
  for (options.filter.shard = {1, 3}; options.filter.shard.index <= 3; ++options.filter.shard.index)
    parts.merge(history());
  EXPECT_EQ(parts, whole);
}

TEST_F(GitScan, ARangeLeavesOutWhatAMergeOnlyCarries) {
  repository.commit({{"a", "1\n2\n3\n4\n5\n"}});
  repository.run("git branch topic");
  repository.commit({{"a", one + "\n2\n3\n4\n5\n"}}, two);
  repository.run("git checkout -q topic");
  const std::string own = repository.commit({{"a", "1\n2\n3\n4\n" + two + "\n"}});
  repository.run("git merge -q --no-commit main 2>&1");
  const std::string merge = repository.commit({{"b", three}});
  EXPECT_EQ(range("main..topic"), (Lines{found("a", two, own), found("b", three, merge)}));
  EXPECT_EQ(range("topic..topic"), Lines{});
}

TEST_F(GitScan, ABadRangeFailsTheRun) {
  repository.commit({});
  for (const char* text : {"nowhere..HEAD", "--all", "--output=written", "HEAD^{tree}", ""}) {
    options.git_range = text;
    EXPECT_FALSE(try_scan(scan::GitMode::range)) << text;
  }
  EXPECT_FALSE(std::filesystem::exists(repository.path("written")));
}

TEST_F(GitScan, StagedIsEveryPlaceOfWhatTheIndexAdds) {
  EXPECT_EQ(staged(), Lines{});
  EXPECT_EQ(history(), Lines{});
  repository.commit({{"a", one + "\n"}, {"deep/b", ""}});
  repository.write({{"a", two + "\n" + one + "\n" + two + "\n"}, {"later", three}});
  repository.run("git add a && git add -N later && echo " + three + " > a");
  const Lines expected{found("a", two), found("a", two)};
  EXPECT_EQ(staged(), expected);
  EXPECT_EQ(staged("deep"), expected);
  EXPECT_EQ(events->others, Lines{});
}

TEST_F(GitScan, StagedIncludesTheOtherSideOfAConflictUnlessThatIsAParent) {
  repository.commit({{"a", ""}});
  repository.run("git branch topic");
  repository.commit({{"a", one}});
  repository.run("git checkout -q topic");
  repository.commit({{"a", two}});
  repository.run("! git cherry-pick main 2>&1");
  EXPECT_EQ(staged(), Lines{found("a", one)});
  repository.run("git cherry-pick --abort && ! git merge -q main");
  EXPECT_EQ(staged(), Lines{});
  repository.write({{"a", one + "\n" + two + "\n" + three}});
  repository.run("git add a");
  EXPECT_EQ(staged(), Lines{found("a", three)});
}

TEST_F(GitScan, InHeadSaysWhetherThatPathStillHasThatSecret) {
  repository.commit({{"d/kept", one + "\n" + two}, {"moved", one}, {"d-gone/a", three}}, three);
  repository.run("git mv moved there && git rm -rq d-gone");
  repository.commit({{"d/kept", "first\n" + one}});
  const Lines expected{found("d/kept", one), found("there", one)};
  EXPECT_EQ(history().size(), 6U);
  EXPECT_EQ(events->in_head, expected);
  EXPECT_EQ(range("HEAD~").size(), 5U);
  EXPECT_EQ(events->in_head, Lines{found("d/kept", one)});
}

TEST_F(GitScan, ASubmoduleIsASkipWhereItChanges) {
  const auto point_at = [&](char digit) {
    repository.run("git update-index --add --cacheinfo 160000," + std::string(40, digit) + ",lib/sub");
  };
  for (const char digit : {'1', '2'}) {
    point_at(digit);
    staged();
    EXPECT_EQ(events->others, Lines{"lib/sub submodule"});
    repository.run("git commit -qm change");
  }
  repository.run("git commit -qm change --allow-empty");
  history();
  EXPECT_EQ(events->others, Lines{"lib/sub submodule"});
  range("HEAD^!");
  EXPECT_EQ(events->others, Lines{});
}

TEST_F(GitScan, LfsContentIsScannedIfTheStoreHasIt) {
  const auto pointer = [](char digit) {
    return "version https://git-lfs.github.com/spec/v1\noid sha256:" + std::string(64, digit) + "\nsize 40\n";
  };
  repository.write({{".git/lfs/objects/aa/aa/" + std::string(64, 'a'), one},
                    {".git/lfs/objects/cc/cc/" + std::string(64, 'c'), "cut"}});
  const std::string commit = repository.commit(
      {{"here", pointer('a')}, {"away", pointer('b')}, {"cut", pointer('c')}, {"fake", pointer('b') + two}});
  const Lines expected{found("here", one, commit), found("fake", two, commit)};
  for (const char* command :
       {"true", "git repack -adq", "git config lfs.storage ../../store && mv .git/lfs ../store"}) {
    repository.run(command);
    EXPECT_EQ(history(), expected) << command;
    EXPECT_EQ(events->others, (Lines{"away lfs", "cut corrupt"}));
  }
}

TEST_F(GitScan, AMergedTagIsReportedAtTheTagIfThatIsThereAndElseAtTheMerge) {
  repository.commit({});
  const std::string side = repository.run("git commit-tree -m side -p HEAD HEAD^{tree}");
  repository.write({{"../tag", "object " + side + "\ntype commit\ntag v1\ntagger T <t@example.org> 1 +0000\n\nuse\n\n" +
                                   one + "\n-----BEGIN PGP SIGNATURE-----\n\nabcd\n-----END PGP SIGNATURE-----\n"}});
  const std::string tag = repository.run("git mktag < ../tag");
  const std::string merge = repository.run("git merge -q --no-ff -m merge " + tag + " && git rev-parse HEAD");
  EXPECT_EQ(history(), Lines{found("TAG_MESSAGE", one, merge)});
  EXPECT_EQ(events->last.start.line, 3U);
  repository.run("git update-ref refs/tags/v1 " + tag);
  EXPECT_EQ(history(), Lines{found("TAG_MESSAGE", one, tag)});
}

TEST_F(GitScan, ThePrivateRefsOfEveryWorktreeAreReached) {
  repository.commit({});
  const auto hide = [&](const std::string& place, const std::string& ref, const std::string& secret) {
    return repository.run("cd " + place + " && git update-ref " + ref + " $(git commit-tree -m " + secret +
                          " HEAD^{tree}) && git rev-parse " + ref);
  };
  repository.run("git worktree add -q --detach ../linked");
  const Lines expected{found("COMMIT_MESSAGE", one, hide(".", "refs/bisect/bad", one)),
                       found("COMMIT_MESSAGE", two, hide("../linked", "refs/worktree/keep", two))};
  EXPECT_EQ(history("../linked"), expected);
  repository.run("rm -r ../linked");
  EXPECT_EQ(history(), expected);
}

TEST_F(GitScan, ACommitIsReadInTheEncodingThatItNames) {
  repository.run(
      "git -c i18n.commitEncoding=ISO-8859-1 commit -q --allow-empty --author='J\xF6rg <j@example.org>' -m '\xE9\xE9 " +
      one + "'");
  ASSERT_EQ(history().size(), 1U);
  EXPECT_EQ(events->last.commit.value().author, "Jörg");
  EXPECT_EQ(events->last.commit.value().message, "éé " + one + "\n");
}

TEST_F(GitScan, ZerosInARangeStandForNoRef) {
  const std::string zeros(40, '0');
  const std::string first = repository.commit({{"a", one}});
  const std::string second = repository.commit({{"b", two}});
  EXPECT_EQ(range(zeros + ".."), (Lines{found("a", one, first), found("b", two, second)}));
  repository.run("git update-ref refs/remotes/origin/main HEAD~");
  EXPECT_EQ(range(zeros + "..main"), Lines{found("b", two, second)});
  EXPECT_EQ(range(second + ".." + zeros), Lines{});
  options.git_range = zeros + "..nowhere";
  EXPECT_FALSE(try_scan(scan::GitMode::range));
}

TEST_F(GitScan, ShallowBareAndSha256RepositoriesWork) {
  const std::string first = repository.commit({{"a", one}});
  const std::string second = repository.commit({});
  repository.run("git clone -q --bare . ../bare && git clone -q --depth=1 \"file://$PWD\" ../shallow");
  EXPECT_EQ(history("../bare"), Lines{found("a", one, first)});
  EXPECT_EQ(events->warnings, Lines{});
  EXPECT_FALSE(try_scan(scan::GitMode::staged, "../bare"));
  EXPECT_EQ(history("../shallow"), Lines{found("a", one, second)});
  ASSERT_EQ(events->warnings.size(), 1U);
  EXPECT_NE(events->warnings.begin()->find("shallow clone"), std::string::npos);

  repository.run("rm -rf .git && git init -q --object-format=sha256 && git add a");
  EXPECT_EQ(staged(), Lines{found("a", one)});
  const std::string long_id = repository.commit({});
  EXPECT_EQ(history(), Lines{found("a", one, long_id)});
}

TEST_F(GitScan, APartialCloneIsNeverFilledIn) {
  repository.commit({{"a", one}, {"b", "old"}});
  const std::string head = repository.commit({{"a", two}, {"b", "new"}});
  repository.run(
      "git config uploadpack.allowFilter true && git clone -q --filter=blob:none \"file://$PWD\" ../partial");
  const std::string packs = repository.run("ls ../partial/.git/objects/pack");
  EXPECT_EQ(history("../partial"), Lines{found("a", two, head)});
  EXPECT_EQ(events->others, (Lines{"a missing", "b missing"}));
  EXPECT_EQ(repository.run("ls ../partial/.git/objects/pack"), packs);
}

TEST_F(GitScan, ADamagedBlobCostsOnlyItself) {
  const std::string commit = repository.commit({{"a", one}, {"b", random.text(100000)}, {"c", two}, {"d", three}});
  std::filesystem::resize_file(repository.object_file("HEAD:b"), 30000);
  std::filesystem::remove(repository.object_file("HEAD:d"));
  EXPECT_EQ(history(), (Lines{found("a", one, commit), found("c", two, commit)}));
  EXPECT_EQ(events->others, (Lines{"b corrupt", "d missing"}));
}

TEST_F(GitScan, NoSettingHidesASecretOrRunsAProgram) {
  repository.commit({{".gitattributes", "* diff=x filter=x\n"}});
  const std::string hidden = repository.commit({{"a", one}});
  repository.commit({{"a", "clean"}});
  repository.write({{"a", two}});
  repository.run("git add a && git replace HEAD~:a HEAD:a && git rev-parse HEAD > .git/info/grafts");
  for (const char* key : {"core.fsmonitor", "core.pager", "diff.external", "diff.x.textconv", "filter.x.clean"}) {
    repository.run(std::string("git config ") + key + " \"touch '$PWD/ran'\" 2>&1");
  }
  EXPECT_EQ(history(), Lines{found("a", one, hidden)});
  EXPECT_EQ(staged(), Lines{found("a", two)});
  EXPECT_FALSE(std::filesystem::exists(repository.path("ran")));
}

}  // namespace
}  // namespace uscan::pipeline
