#include <filesystem>

#include "git_fixture.h"
#include "support/random_edits.h"
#include "uscan/git/object_store.h"

namespace uscan::pipeline {
namespace {

std::string file_command(const std::string& path, const std::string& content) {
  return "M 100644 inline " + path + "\ndata " + std::to_string(content.size()) + "\n" + content + "\n";
}

// For git fast-import. The table's header comes and goes, which changes what all of its rows mean.
std::string random_history(uint64_t seed) {
  testing::RandomEdits edits(seed);
  testing::Random& random = edits.random();
  std::map<std::string, std::string> files = {{"a.py", edits.first_version(300'000)},
                                              {"d/b.txt", "\xEF\xBB\xBF" + edits.first_version(120'000)},
                                              {"d/small", edits.first_version(2000)}};
  std::string rows;
  while (rows.size() < 100'000)
    rows += random.text(300, "abc ") + "," + (random.below(30) == 0 ? random.password() : "") + "\n";
  std::string stream;
  for (size_t mark = 1; mark <= 30; ++mark) {
    const std::string message = random.below(8) == 0 ? random.github_token() : "change";
    stream += "commit refs/heads/" + std::string(mark % 10 == 5 ? "b" + std::to_string(mark) : "main") +
              "\nmark :" + std::to_string(mark) + "\ncommitter C <c@example.org> " + std::to_string(1000 + mark) +
              " +0000\ndata " + std::to_string(message.size()) + "\n" + message + "\n";
    if (mark > 1) stream += "from :" + std::to_string(mark - 1 - random.below(std::min<size_t>(mark - 1, 2))) + "\n";
    if (mark > 2) stream += "merge :" + std::to_string(mark - 1) + "\n";
    for (auto& [path, text] : files) {
      const auto [at, size, added] = edits.edit_of(text);
      stream += file_command(random.below(10) == 0 ? path + ".bak" : path, text.replace(at, size, added));
    }
    if (mark % 6 == 0)
      stream += file_command(
          "t.csv", (mark % 12 == 0 ? "note,password\n" : "note,colour\n") + rows + std::to_string(mark) + ",\n");
  }
  return stream;
}

class GitPacks : public GitScan {
 protected:
  // Findings with their places, markers and all.
  Lines findings(const std::string& place, bool is_read_in_process) {
    const StopFlag stop;
    const git::Repository opened = *git::Repository::open(repository.path(place), stop);
    EXPECT_EQ(git::ObjectStore(opened).is_at_hand(opened.head().value()), is_read_in_process) << place;
    history(place);
    EXPECT_EQ(events->others, Lines{}) << place;
    return events->details;
  }

  void import(uint64_t seed, const std::string& format) {
    repository.write({{"../stream", random_history(seed)}});
    repository.run("rm -rf .git ../*.git && git init -q -b main --object-format=" + format +
                   " && git -c core.compression=1 fast-import --quiet < ../stream");
  }

  // A bare copy, on which `command` is run.
  std::string copy(const std::string& name, const std::string& command) {
    repository.run("git clone -q --mirror . ../" + name + ".git && cd ../" + name +
                   ".git && git config core.compression 1 && " + command);
    return "../" + name + ".git";
  }

  void damage(const std::string& place, const std::string& revision) {
    repository.run("cd " + place +
                   " && pack=$(ls -S objects/pack/*.pack | head -1) && chmod u+w $pack && "
                   "at=$(git show-index < ${pack%pack}idx | grep $(git rev-parse " +
                   revision +
                   ") | cut -d' ' -f1) && "
                   "printf 'XXXX' | dd of=$pack bs=1 seek=$((at + 8)) conv=notrunc status=none");
  }
};

// Git is the oracle: the reader leaves it the packs whose index is of version 1, and each blob is then searched whole.
TEST_F(GitPacks, FindingsAreThoseThroughGitHoweverObjectsAreStored) {
  rules = testing::RandomEdits::rules();
  options.tuning.threads = 3;
  const std::string unpack = "mv objects/pack/*.pack p && rm objects/pack/* && git unpack-objects -q < p";
  const std::string older_half =
      "git rev-list --objects main~8 | git pack-objects -q --delta-base-offset ../half >/dev/null";
  for (const auto& [seed, format] : {std::pair(1, "sha1"), std::pair(2, "sha256")}) {
    import(seed, format);
    const Lines expected =
        findings(copy("oracle", "git -c pack.indexVersion=1 -c repack.writeBitmaps=false repack -adq"), false);
    ASSERT_GT(expected.size(), 40U);
    EXPECT_EQ(findings(".", true), expected);
    EXPECT_EQ(findings(copy("offsets", "git repack -adfq --depth=4"), true), expected);
    EXPECT_EQ(findings(copy("refs", "git -c repack.useDeltaBaseOffset=false repack -adfq"), true), expected);
    EXPECT_EQ(findings(copy("loose", unpack), true), expected);
    EXPECT_EQ(findings(copy("several", older_half + " && " + unpack + " && mv ../half* objects/pack && git repack -dq"),
                       true),
              expected);
    EXPECT_EQ(
        findings(copy("borrowing", "rm objects/pack/* && echo ../../refs.git/objects > objects/info/alternates"), true),
        expected);
  }
}

// The delta leaves some of the digits to its base, where they are no archive yet.
TEST_F(GitPacks, AnArchiveThatADeltaCompletesIsOpened) {
  repository.write({{"../m", one}});
  const std::string digits = repository.run("tar -C .. -cz m | base64 -w0");
  const std::string before = random.text(100'000, "abcdefg \n") + "\n";
  const std::string after = "\n" + random.text(100'000, "abcdefg \n");
  repository.commit(
      {{"a", before + digits.substr(0, 2) + " and more, which makes this the base " + digits.substr(2) + after}});
  repository.commit({{"a", before + digits + after}});
  const Lines expected = history();
  ASSERT_EQ(expected.size(), 1U);
  repository.run(
      "git repack -adfq && git rev-parse HEAD~:a > ../base && "
      "echo HEAD:a | git cat-file --batch-check='%(deltabase)' | cmp - ../base");
  EXPECT_EQ(history(), expected);
}

TEST_F(GitPacks, ADamagedEntryCostsOnlyItselfUnlessThereIsAnotherCopy) {
  const std::string commit = repository.commit({{"a", one}, {"b", two + "\n" + random.text(500)}});
  const std::string packed = copy("packed", "git repack -adq");
  damage(packed, "HEAD:b");
  EXPECT_EQ(history(packed), Lines{found("a", one, commit)});
  EXPECT_EQ(events->others, Lines{"b corrupt"});
  repository.run("cp -r .git/objects/?? " + packed + "/objects");
  EXPECT_EQ(history(packed), (Lines{found("a", one, commit), found("b", two, commit)}));
  EXPECT_EQ(events->others, Lines{});
}

TEST_F(GitPacks, APackWithAWrongTrailerIsAnErrorButIsStillRead) {
  const std::string commit = repository.commit({{"a", one}});
  repository.run("git repack -adq && chmod u+w .git/objects/pack/* && truncate -s -1 .git/objects/pack/*.pack");
  EXPECT_EQ(history(), Lines{found("a", one, commit)});
  ASSERT_EQ(events->others.size(), 1U);
  EXPECT_TRUE(events->others.begin()->ends_with(".pack corrupt"));
}

TEST_F(GitPacks, ALooseObjectThatIsNoFileIsAnError) {
  repository.commit({{"a", "1"}, {"b", "2"}});
  const std::string fifo = repository.object_file("HEAD:a");
  std::filesystem::resize_file(repository.object_file("HEAD:b"), 0);
  repository.run("rm '" + fifo + "' && mkfifo '" + fifo + "'");
  EXPECT_EQ(history(), Lines{});
  EXPECT_EQ(events->others, (Lines{"a corrupt", "b corrupt"}));
}

}  // namespace
}  // namespace uscan::pipeline
