#include "shell.h"

namespace uscan::testing {
namespace {

using FromReport = CliTest;

// As release 0.1.0 wrote it: no context and no source.
std::string released_line(std::string_view path, char digit, std::string_view more = "") {
  return R"({"type":"finding","rule":"acme-key","description":"Acme key","severity":"low","confidence":"low",)" +
         (R"("path":")" + std::string(path) + R"(","file":")" + std::string(path)) +
         R"(","line":2,"column":3,"end_line":2,"end_column":23,"start":9,"end":29,"secret":"acme********",)" +
         (R"("secret_id":")" + std::string(32, digit) + R"(","fingerprint":")" + std::string(32, digit)) +
         R"(","encodings":[])" + std::string(more) + "}\n";
}

TEST_F(FromReport, GivesEachFormatAsTheScanDid) {
  plant("tree/a.txt", 3);
  plant("tree/not\xFFutf8!.txt");
  plant("tree/tests/b.txt");
  dir_.write("tree/broken.gz", "\x1f\x8b\x08 cut short");
  ASSERT_EQ(run("(cd tree && tar -cf c.tar a.txt not*) && uscan tree --events -o report").status, 1);
  for (const std::string format : {"jsonl", "sarif", "github"}) {
    const Ending scanned = run("uscan tree --sort --format " + format);
    const Ending read = run("uscan --from-report report --sort --format " + format);
    EXPECT_EQ(read.out, scanned.out) << format;
    EXPECT_EQ(read.status, 1);
  }
  EXPECT_EQ(run("uscan --from-report report --events").out, dir_.read("report"));
}

TEST_F(FromReport, MergesShardsAndDropsRepeats) {
  for (int i = 0; i < 12; ++i) plant("tree/" + std::to_string(i), 2);
  const Ending merged = run(R"(for k in 1 2; do uscan tree -q --events --shard $k/2 -o $k.jsonl; done
    cat 1.jsonl 2.jsonl | uscan --from-report 1.jsonl --from-report - --from-report <(cat 2.jsonl) --sort)");
  EXPECT_EQ(merged.out, run("uscan tree --sort").out);
  EXPECT_TRUE(holds(merged.err, "24 findings"));
  EXPECT_TRUE(holds(merged.err, "in 12 files"));
}

TEST_F(FromReport, KeepsOneSecretOfTwoRepositoriesApart) {
  dir_.write("r", released_line("a", '1', R"(,"source":"one")") + released_line("a", '1', R"(,"source":"two")"));
  EXPECT_EQ(count_lines(run("uscan --from-report r").out), 2U);
}

TEST_F(FromReport, ReadsReleasedReportsAndRulesThatItLacks) {
  dir_.write("r", released_line("tests/a", '1') + released_line("/home/test/a", '2'));
  const Ending ending = run("uscan --from-report r --skip-context test");
  EXPECT_EQ(ending.out, released_line("/home/test/a", '2', R"(,"context":"main")"));
  EXPECT_TRUE(holds(ending.err, "1 suppressed"));
  EXPECT_TRUE(holds(ending.err, "without --events"));
}

TEST_F(FromReport, AppliesBaselineAndFilters) {
  dir_.write("r", released_line("src/a", '1'));
  for (const std::string flags : {"--baseline r", "--min-confidence medium", "--min-severity medium", "--exclude src",
                                  "--include '*.py'", "--enable-rule jwt"}) {
    const Ending ending = run("uscan --from-report r " + flags);
    EXPECT_EQ(ending.status, 0) << flags << ending.err;
    EXPECT_EQ(ending.out, "") << flags;
  }
  EXPECT_EQ(run("cp r .uscan-baseline.jsonl; uscan --from-report r").status, 0);
  EXPECT_EQ(run("uscan --from-report .uscan-baseline.jsonl").status, 1);
}

TEST_F(FromReport, NeverTakesAMaskForTheSecret) {
  dir_.write("r", released_line("a", '1'));
  dir_.write(".uscan.toml", "[allowlist]\nregexes = ['\\*{4}']\nstopwords = ['acme']\n");
  EXPECT_EQ(run("uscan --from-report r").status, 1);
}

TEST_F(FromReport, MasksWhatTheReportShowed) {
  const std::string secret = plant("a");
  run("uscan a --show-secrets -o r");
  EXPECT_EQ(run("uscan --from-report r").out, run("uscan a").out);
  EXPECT_TRUE(holds(run("uscan --from-report r --show-secrets").out, secret));
}

TEST_F(FromReport, HasTheStatusOfTheScan) {
  const auto status_of = [&](const std::string& report, const std::string& flags = "") {
    dir_.write("r", report);
    return run("uscan --from-report r " + flags).status;
  };
  const std::string error = R"({"type":"error","path":"a.zip!b","reason":"corrupt","message":"cut short"})";
  EXPECT_EQ(status_of(""), 0);
  EXPECT_EQ(status_of(R"({"type":"summary","status":"complete"})"), 0);
  EXPECT_EQ(status_of(R"({"type":"summary","status":"incomplete"})"), 3);
  EXPECT_EQ(status_of(R"({"type":"summary","status":"interrupted"})"), 3);
  EXPECT_EQ(status_of(R"({"type":"skip","path":"a","reason":"binary"})"), 3) << "its summary is missing";
  EXPECT_EQ(status_of(error), 3);
  EXPECT_EQ(status_of(error, "--include '*.py'"), 3);
  EXPECT_EQ(status_of(error, "--exclude '*.zip'"), 0);
  EXPECT_EQ(status_of(error, "--allow-incomplete"), 0);
  EXPECT_EQ(status_of(released_line("a", '1'), "--exit-code 7"), 7);
  EXPECT_EQ(status_of(released_line("a", '1', R"(,"validation":{"status":"active"})"), "--only-active"), 1);
  EXPECT_EQ(status_of(released_line("a", '1', R"(,"validation":{"status":"inactive"})"), "--only-active"), 0);
  EXPECT_EQ(status_of(released_line("a", '1'), "--only-active"), 3);
}

TEST_F(FromReport, RefusesWhatIsNoReport) {
  const std::string good = released_line("a", '1');
  dir_.write("cut", good + good.substr(0, 50));
  dir_.write("typed", released_line("a", '1', R"(,"in_head":"yes")"));
  dir_.write("odd", released_line("a", '1').replace(9, 1, "F"));
  dir_.write("gitleaks", "[\n]\n");
  dir_.write("sarif", R"({"version":"2.1.0","runs":[]})");
  expect_refused("uscan --from-report cut", "cut:2: not a JSON object");
  expect_refused("uscan --from-report - <cut", "standard input:2: not a JSON object");
  expect_refused("uscan --from-report typed", "typed:1: \"in_head\" is not true or false");
  expect_refused("uscan --from-report odd", "odd:1: \"type\" is not a value");
  expect_refused("uscan --from-report gitleaks", "gitleaks:1: a JSON array");
  expect_refused("uscan --from-report sarif", "sarif:1: no \"rule\"");
  expect_refused("uscan --from-report absent", "absent: No such file");
  expect_refused("uscan --from-report /dev/zero", "a line longer than");
  expect_refused("uscan --from-report cut typed", "takes no PATH");
  expect_refused("uscan --from-report cut --git-history", "--git-history cannot be used with --from-report");
}

}  // namespace
}  // namespace uscan::testing
