#include "shell.h"
#include "uscan/cli/arguments.h"
#include "uscan/cli/doctor.h"

namespace uscan::testing {
namespace {

using Flags = CliTest;
using Words = std::vector<std::string>;

TEST_F(Flags, BashCompletesNamesChoicesAndRules) {
  const Ending ending = run(R"sh(eval "$(uscan --generate complete-bash)"
    offer() { COMP_WORDS=(uscan "$@"); COMP_CWORD=$#; _uscan; echo "${COMPREPLY[*]}"; }
    offer --git-; offer --format = s; offer --enable-rule github-pa; offer --config '')sh");
  EXPECT_EQ(ending.out, "--git-history --git-range --git-staged --git-push\nsarif\ngithub-pat\n\n");
}

TEST_F(Flags, MistakesAreRefusedInOneLine) {
  const std::pair<std::string, std::string_view> cases[] = {
      {"--exlude x", "did you mean --exclude?"},
      {"--json", "--format jsonl"},
      {"-Z", "unknown flag -Z"},
      {"--threads", "--threads needs a value"},
      {"--threads= .", "--threads needs a value"},
      {"--sort=yes", "--sort takes no value"},
      {"-j 0", "from 1 to"},
      {"-j -1", "--threads"},
      {"-j 2x", "--threads"},
      {"--chunk-size 1K", "4K to 4M"},
      {"--max-file-size 99999999999999G", "too large"},
      {"--max-file-size 1.5M", "--max-file-size"},
      {"--io-timeout nan", "--io-timeout"},
      {"--shard 0/2", "K/N"},
      {"--shard 3/2", "K/N"},
      {"--format xml", "jsonl|text"},
      {"--exit-code 256", "0 to 255"},
      {"--ring-entries 8 --io-depth 64", "--io-depth"},
      {"--git-history --git-staged", "cannot be used with"},
      {"--git-history -", "standard input"},
      {"--files-from - -", "only once"},
      {"--files-from absent", "absent: No such file"},
      {"-0", "--files-from"},
      {"--enable-rule no-such-rule", "no-such-rule"},
      {"--list-rules --format sarif", "jsonl or text"},
      {"''", "empty"},
      {"absent", "absent"},
      {"$'a\\e[2J\\nb'", "a\\x1b[2J"},
  };
  for (const auto& [arguments, cause] : cases) expect_refused("uscan " + arguments, cause);
}

TEST_F(Flags, AnUnknownFlagsValueIsNotRepeated) {
  const std::string token = random_.github_token();
  const Ending ending = run("uscan --token=" + token);
  EXPECT_EQ(ending.status, 2);
  EXPECT_FALSE(holds(ending.err, token));
}

TEST(Arguments, ValuesMayBeJoinedAndTheLastCounts) {
  for (const Words& words :
       {Words{"-j3"}, {"-j=3"}, {"-qj=3"}, {"-qj", "3"}, {"--threads=3"}, {"-j", "9", "--threads", "3"}}) {
    const auto settings = cli::parse_arguments(words);
    ASSERT_TRUE(settings) << settings.error().message;
    EXPECT_EQ(settings->scan.tuning.threads, 3U);
    EXPECT_EQ(settings->scan.paths, Words{"."});
  }
}

TEST(Arguments, AnyNameCanBeAPath) {
  const auto settings = cli::parse_arguments({"[a,b]", "--exclude", "[xy]", "scan", "++", "-q", "--", "--sort", "--"});
  ASSERT_TRUE(settings) << settings.error().message;
  EXPECT_EQ(settings->scan.paths, (Words{"[a,b]", "scan", "++", "--sort", "--"}));
  EXPECT_FALSE(settings->report.sort);
  EXPECT_FALSE(settings->scan.filter.admits("x"));
}

TEST(Arguments, AValueMayLookLikeAFlag) {
  const auto settings = cli::parse_arguments({"--stdin-name", "-j=4", "--sort", "-o", "--sort=x", "--baseline", "--"});
  ASSERT_TRUE(settings) << settings.error().message;
  EXPECT_EQ(settings->scan.stdin_name, "-j=4");
  EXPECT_EQ(settings->triage.baseline, "--");
  EXPECT_EQ(settings->output, "--sort=x");
  EXPECT_TRUE(settings->report.sort);
}

TEST(Doctor, GivesTheCureThatFitsTheCause) {
  cli::Machine machine;
  machine.capabilities.ring_errno = EPERM;
  EXPECT_TRUE(holds(cli::diagnose(machine, {}), "seccomp\n"));
  machine.ring_sysctl = "2";
  EXPECT_TRUE(holds(cli::diagnose(machine, {}), "kernel.io_uring_disabled"));
  EXPECT_FALSE(holds(cli::diagnose(machine, {}), "ulimit -n"));
  machine.open_files = 64;
  EXPECT_TRUE(holds(cli::diagnose(machine, {}), "ulimit -n"));
}

}  // namespace
}  // namespace uscan::testing
