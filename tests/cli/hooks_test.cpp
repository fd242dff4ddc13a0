#include "shell.h"

namespace uscan::testing {
namespace {

// A clone, `work`, of a bare `server` that holds a secret already. Real git runs the hooks.
class Hooks : public CliTest {
 protected:
  void SetUp() override {
    plant("work/old");
    ASSERT_EQ(
        git("git init -q -b main && save && git clone -q --bare . ../server && git remote add origin ../server && "
            "git fetch -q origin")
            .status,
        0);
  }

  // In `work`. `save` commits everything.
  Ending git(const std::string& script) {
    return run(
        "unset ${!GIT_@}; export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_{AUTHOR,COMMITTER}_NAME=A "
        "GIT_{AUTHOR,COMMITTER}_EMAIL=a@example.org; save() { git add -A && git commit -q --allow-empty -m change; }; "
        "cd work && " +
        script);
  }

  void hook(const std::string& path, const std::string& body) {
    dir_.shell("chmod +x " + dir_.write(path, "#!/bin/sh\nuscan='" USCAN_BINARY "'\n" + body + "\n"));
  }

  ::testing::AssertionResult passes(const std::string& script) {
    const Ending ending = git(script);
    if (ending.status == 0) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << ending.out << ending.err;
  }

  // For one finding, at `path`.
  ::testing::AssertionResult is_refused(const std::string& script, const std::string& path) {
    const Ending ending = git(script + " 2>&1");
    if (ending.status == 0) return ::testing::AssertionFailure() << "it passed";
    if (auto single = holds(ending.out, "1 finding "); !single) return single;
    return holds(ending.out, R"("path":")" + path + "\"");
  }
};

struct PushHook {
  const char* name;
  const char* path;
  const char* body;
};

class PushHooks : public Hooks, public ::testing::WithParamInterface<PushHook> {
 protected:
  void SetUp() override {
    Hooks::SetUp();
    hook(GetParam().path, GetParam().body);
  }
};

TEST_P(PushHooks, JudgeAPushByWhatItAdds) {
  EXPECT_TRUE(passes("git push -q origin main main:copy"));
  EXPECT_TRUE(passes("git switch -qc topic && echo more >> old && save && git push -q origin topic"));
  EXPECT_TRUE(passes("git commit -q --amend -m other && git push -qf origin topic"));
  EXPECT_TRUE(passes("git push -q origin :copy"));
  plant("work/new");
  EXPECT_TRUE(passes("save && rm new && save"));
  EXPECT_TRUE(is_refused("git push origin topic", "new"));
  EXPECT_TRUE(is_refused("git push origin main:harmless topic:fresh", "new"));
  EXPECT_TRUE(passes("git tag -m fine v1 main && git push -q origin v1"));
  EXPECT_TRUE(is_refused("git tag -m " + random_.github_token() + " v2 main && git push origin v2", "TAG_MESSAGE"));
}

INSTANTIATE_TEST_SUITE_P(
    , PushHooks,
    ::testing::Values(PushHook{"PrePush", "work/.git/hooks/pre-push", "exec $uscan --git-push"},
                      PushHook{"PreReceive", "server/hooks/pre-receive", "exec $uscan --git-push"},
                      PushHook{"RangesInPrePush", "work/.git/hooks/pre-push",
                               "while read a new b old; do $uscan --git-range $old..$new || exit; done"},
                      PushHook{"RangesInPreReceive", "server/hooks/pre-receive",
                               "while read old new a; do $uscan --git-range $old..$new || exit; done"},
                      PushHook{"Update", "server/hooks/update", "echo $2 $3 $1 | $uscan --git-push"}),
    [](const auto& tested) { return tested.param.name; });

TEST_F(Hooks, WhatOneRemoteHasIsNewToAnother) {
  hook("work/.git/hooks/pre-push", "exec $uscan --git-push");
  ASSERT_TRUE(
      passes("git init -q --bare ../public && git remote add public ../public && git switch -qc topic && save"));
  EXPECT_TRUE(is_refused("git push public topic", "old"));
  EXPECT_TRUE(is_refused("git remote remove public && git push ../public topic", "old"));
  EXPECT_TRUE(passes("git remote add public ../public && git push -qu origin topic && save && git push -q"));
  const std::string new_branch = "echo HEAD $(git rev-parse HEAD) refs/heads/x " + std::string(40, '0') + " | ";
  EXPECT_TRUE(is_refused(new_branch + "uscan --git-push", "old"));
  EXPECT_TRUE(passes(new_branch + "USCAN_PUSH_REMOTE=origin uscan --git-push"));
}

TEST_F(Hooks, AForcedPushOverCommitsThatWereNeverFetchedIsScanned) {
  hook("work/.git/hooks/pre-push", "exec $uscan --git-push");
  ASSERT_TRUE(passes("git clone -q ../server ../other && cd ../other && echo >b && save && git push -q"));
  plant("work/new");
  EXPECT_TRUE(is_refused("save && git push -f origin main", "new"));
}

TEST_F(Hooks, ThePreCommitFrameworkNamesThePushInVariables) {
  plant("work/new");
  const std::string scan = "PRE_COMMIT_LOCAL_BRANCH=HEAD PRE_COMMIT_REMOTE_NAME=origin uscan --git-push </dev/null";
  EXPECT_TRUE(passes(scan));
  EXPECT_TRUE(is_refused("save && " + scan, "new"));
}

TEST_F(Hooks, TheReceiverScansShallowPushesAndIncomingHistory) {
  ASSERT_TRUE(
      passes("git init -q --bare ../empty && git -C ../empty config receive.shallowUpdate true && save && "
             "git clone -q --depth=1 file://$PWD ../shallow"));
  for (const std::string mode : {"--git-push", "--git-history"}) {
    hook("empty/hooks/pre-receive", "exec $uscan " + mode);
    EXPECT_TRUE(is_refused("git -C ../shallow push ../empty main", "old")) << mode;
    EXPECT_TRUE(is_refused("git -C ../empty config receive.unpackLimit 1 && git push ../empty main", "old")) << mode;
  }
}

TEST_F(Hooks, PostReceiveStillSeesWhatCame) {
  hook("server/hooks/post-receive", "exec $uscan --git-push");
  plant("work/new");
  EXPECT_TRUE(is_refused("save && ! git push origin main main:other", "new"));
}

TEST_F(Hooks, InputThatIsNotAHooksIsNeverClean) {
  expect_refused("echo main | uscan --git-push work", "line 1 of standard input");
  EXPECT_EQ(
      git("echo " + std::string(40, '0') + " " + std::string(40, '1') + " refs/heads/x | uscan --git-push").status, 3);
  hook("server/hooks/pre-receive", "cat >/dev/null; exec $uscan --git-push");
  EXPECT_TRUE(holds(git("save && git push origin main").err, "names no ref"));
}

TEST_F(Hooks, AMergeAnswersOnlyForWhatNoParentHas) {
  plant("work/theirs");
  ASSERT_TRUE(passes("git switch -qc side && save && git switch -q main && echo >ours && save"));
  for (const std::string name : {"pre-commit", "pre-merge-commit"})
    hook("work/.git/hooks/" + name, "exec $uscan --git-staged");
  EXPECT_TRUE(passes("git merge -q --no-edit side && git reset -q --hard HEAD~"));
  EXPECT_TRUE(is_refused("git merge -q --squash side && git commit -m squashed", "theirs"));
  ASSERT_TRUE(passes("git reset -q --hard && git merge -q --no-commit side"));
  plant("work/new");
  EXPECT_TRUE(is_refused("save", "new"));
}

TEST_F(Hooks, SettingsAndOwnersThatGitWouldRefuseDoNotStopAScan) {
  for (const std::string key : {"core.hooksPath", "include.path"})
    ASSERT_TRUE(passes("git config " + key + " '~/absent'"));
  EXPECT_TRUE(is_refused("uscan --git-history", "old"));
  // This git ignores safe.* on its command line, and takes every repository for another user's.
  hook("bin/git",
       "for word; do shift; case $word in safe.*) word=a.b=c;; esac; set -- \"$@\" \"$word\"; done\n"
       "PATH=${PATH#*:} GIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec git \"$@\"");
  plant("work/deep/new");
  const std::string with_that_git = "PATH=" + dir_.path("bin") + ":$PATH uscan ";
  EXPECT_TRUE(is_refused(with_that_git + "--git-history ../server", "old"));
  EXPECT_TRUE(is_refused("git add deep && " + with_that_git + "--git-staged deep", "deep/new"));
}

}  // namespace
}  // namespace uscan::testing
