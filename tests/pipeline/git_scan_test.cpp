#include <gtest/gtest.h>

#include <filesystem>
#include <mutex>
#include <set>

#include "support/test_repository.h"
#include "uscan/pipeline/scan.h"
#include "uscan/rules/config.h"

namespace uscan::pipeline {
namespace {

using testing::TestRepository;
using Lines = std::multiset<std::string>;

std::string found(const std::string& path, const std::string& secret, const std::string& commit = "") {
  return path + " " + secret + " " + commit;
}

class GitEvents final : public model::EventSink {
 public:
  Needs needs() const override { return {}; }
  void findings(std::span<model::Finding> batch) override {
    const std::lock_guard lock(mutex_);
    for (const model::Finding& finding : batch) {
      if (finding.allowed_inline) continue;
      secrets.insert(found(finding.path(), finding.secret, finding.commit ? finding.commit->id : ""));
      last = finding;
    }
  }
  void skip(const model::Location& location, SkipReason reason) override {
    add(others, location.path, name_of(reason));
  }
  void error(const model::Location& location, const Failure& failure) override {
    add(others, location.path, name_of(failure.reason));
  }
  void warning(std::string_view message) override { add(warnings, "warning:", message); }
  void progress(const model::Totals& /*totals*/, const model::QueueDepths& /*queues*/) override {}

  Lines secrets;
  Lines others;
  Lines warnings;
  model::Finding last;
  model::Totals totals;

 private:
  void add(Lines& lines, std::string_view subject, std::string_view text) {
    const std::lock_guard lock(mutex_);
    lines.insert(std::string(subject) + " " + std::string(text));
  }

  std::mutex mutex_;
};

class GitScan : public ::testing::Test {
 protected:
  Result<ScanResult> try_scan(scan::GitMode mode, const std::string& place = ".") {
    options.git = mode;
    options.paths = {repository.path(place)};
    events = std::make_unique<GitEvents>();
    return run(options, rules, *events, StopFlag());
  }

  Lines secrets(scan::GitMode mode, const std::string& place = ".") {
    const Result<ScanResult> result = try_scan(mode, place);
    if (!result) return {result.error().message};
    const model::Totals& totals = events->totals = result->totals;
    EXPECT_EQ(totals.files_seen, totals.files_scanned + totals.files_skipped + totals.files_failed);
    return events->secrets;
  }

  Lines history(const std::string& place = ".") { return secrets(scan::GitMode::history, place); }
  Lines staged(const std::string& place = ".") { return secrets(scan::GitMode::staged, place); }
  Lines range(const std::string& commits) {
    options.git_range = commits;
    return secrets(scan::GitMode::range);
  }

  testing::Random random;
  const std::string one = random.github_token();
  const std::string two = random.github_token();
  const std::string three = random.github_token();
  TestRepository repository;
  rules::RuleSet rules = rules::builtin_rules();
  scan::ScanOptions options;
  std::unique_ptr<GitEvents> events;
};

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

TEST_F(GitScan, StagedIncludesTheOtherSideOfAConflict) {
  repository.commit({{"a", ""}});
  repository.run("git branch topic");
  repository.commit({{"a", one}});
  repository.run("git checkout -q topic");
  repository.commit({{"a", two}});
  repository.run("! git merge -q main");
  EXPECT_EQ(staged(), Lines{found("a", one)});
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
