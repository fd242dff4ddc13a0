#include "shell.h"

namespace uscan::testing {
namespace {

using GitRescans = CliTest;

TEST_F(GitRescans, ACleanVersionIsRememberedUnderItsName) {
  dir_.write("r/notes.txt", "DB_PASS" + std::string("WORD=x\n"));
  dir_.write("r/clean", kFiller);
  plant("r/secret");
  const std::string commit = "git -C r add . && git -C r -c user.name=t -c user.email=t@example.com commit -qm m && ";
  const std::string scan = "uscan --git-history --sort --events r";
  EXPECT_TRUE(holds(run("git init -q r && " + commit + scan + " --cache c").out, R"("files_cached":0,)"));

  plant("r/clean");
  const Ending again = run("mv r/notes.txt r/.env && " + commit + scan + " --cache c");
  EXPECT_TRUE(holds(again.out, R"("files_seen":7,"files_scanned":7,)"));
  EXPECT_TRUE(holds(again.out, R"("files_cached":3,)")) << "two files and a message";
  const std::string findings = " | grep -v summary";
  EXPECT_EQ(count_lines(run(scan + findings).out), 2);
  EXPECT_EQ(run(scan + " --cache c" + findings).out, run(scan + findings).out);
}

}  // namespace
}  // namespace uscan::testing
