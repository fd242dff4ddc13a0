#include <gtest/gtest.h>

#include "report/rig.h"
#include "uscan/base/text_file.h"
#include "uscan/model/hasher.h"

namespace uscan::report {
namespace {

constexpr const char* kValue = "one two three four";

// Users store fingerprints in baselines, so these values, made with Python's hashlib and hmac, may never change.
TEST(Identity, IsPinnedForEveryRelease) {
  Finding found{.file = "/any/src/a.py", .project_file = "src/a.py", .secret = kValue};
  const auto id_under = [&](const std::optional<std::string>& key) {
    return model::to_hex(model::Hasher(key).secret_id(found));
  };
  const auto print_under = [&](const std::optional<std::string>& key) {
    return model::to_hex(model::Hasher(key).fingerprint(found));
  };
  EXPECT_EQ(id_under(std::nullopt), "113f69ccf08f80a63beba2f49218eaa7");
  EXPECT_EQ(id_under("k"), "24edd06b88193f05ec764eaaeaf2031d");
  EXPECT_EQ(id_under(std::string(64, 'k')), "032bb5848307ae5256f1422ce6192e9a");
  EXPECT_EQ(id_under(std::string(65, 'k')), "b90f33c0e0a0b5a1721a49d313a8fd81");
  EXPECT_EQ(print_under(std::nullopt), "5d0d0d23787dbb7aaeb8a7e78f98be1a");
  EXPECT_EQ(print_under("k"), "f78e92280db99106a4cb478736cfde59");
  found.project_file = "é/a.zip";
  found.members = "!b.txt";
  EXPECT_EQ(print_under(std::nullopt), "865d9daf93209e1c1d9d70552e1f4512");
}

class Suppression : public ::testing::Test {
 protected:
  void baseline(std::string_view text) { rig.triage_options.baseline = scratch.write("known", text); }
  void ignore(std::string_view text) { rig.triage_options.gitleaksignore = scratch.write("ignore", text); }
  bool hides(const std::string& file, const std::string& value = kValue, uint64_t line = 1) {
    return rig.hides(rig.finding(file, value, line));
  }
  // As if scanned by a path that starts with `above`.
  bool hides_below(const std::string& above, const std::string& file) {
    Finding found = rig.finding(file, kValue);
    found.file.insert(0, above);
    return rig.hides(found);
  }
  std::string refusal() {
    const auto made = rig.create();
    return made ? "" : made.error().message;
  }

  testing::ScratchDirectory scratch;
  Rig rig;
};

TEST_F(Suppression, InlineMarkerIsCounted) {
  Finding found = rig.finding("a", kValue);
  found.allowed_inline = true;
  EXPECT_TRUE(rig.hides(found));
}

TEST_F(Suppression, BaselineFollowsPathAndValue) {
  rig.options.events = true;
  baseline(rig.report({rig.finding("a", kValue, 1)}));
  rig.options.events = false;
  rig.rule().id = "renamed";
  EXPECT_TRUE(hides("a", kValue, 9));
  EXPECT_TRUE(hides_below("/moved/", "a"));
  EXPECT_FALSE(hides("b"));
  EXPECT_FALSE(hides("a", "another"));
}

TEST_F(Suppression, BaselineNeedsOnlyTheFingerprintAndIgnoresWhatIsNew) {
  baseline(R"({"type":"later","x":[1.5,null]}
              {"fingerprint":"5D0D0D23787DBB7AAEB8A7E78F98BE1A","note":{"type":"x","fingerprint":"y"}})");
  EXPECT_TRUE(hides("src/a.py"));
}

TEST_F(Suppression, BadBaselineIsRefusedByLineWithoutQuotingIt) {
  for (const std::string line : {"hidden", R"(["hidden"])", R"({"hidden":1})", R"({"fingerprint":"hidden"})",
                                 R"({"type":"skip"} hidden)", R"({"type":"skip","path":"hidden)"}) {
    baseline("\r\n\r\n" + line);
    EXPECT_TRUE(holds(refusal(), "known:3: ")) << line;
    EXPECT_FALSE(holds(refusal(), "hidden"));
  }
}

TEST_F(Suppression, OnlyRegularFilesOfBoundedSizeAreRead) {
  scratch.shell("mkfifo fifo && truncate -s 1G huge && truncate -s 5M wide");
  const auto refusal_of = [&](std::string_view name) {
    rig.triage_options.baseline = scratch.path(name);
    return refusal();
  };
  EXPECT_TRUE(holds(refusal_of("absent"), "absent: No such file"));
  EXPECT_TRUE(holds(refusal_of("fifo"), "fifo: not a regular file"));
  EXPECT_TRUE(holds(refusal_of("huge"), "huge: larger than the limit"));
  EXPECT_TRUE(holds(refusal_of("wide"), "wide:1: a line longer than"));
}

TEST_F(Suppression, LinesAreTheSameHoweverTheFileWasSaved) {
  // Long enough that every character and line end meets the edge of a block.
  constexpr size_t kLines = 40000;
  scratch.write("plain", testing::repeat("é😀 x\r\n", kLines) + " end ");
  for (const std::string save : {"cat", "tr -d '\\r'", "tr -d '\\n'", "sed 's/^/\xEF\xBB\xBF/'",
                                 "{ printf '\\377\\376'; iconv -f UTF-8 -t UTF-16LE; }",
                                 "{ printf '\\376\\377'; iconv -f UTF-8 -t UTF-16BE; }"}) {
    scratch.shell(save + " < plain > saved");
    size_t right = 0;
    EXPECT_TRUE(for_each_line(scratch.path("saved"), 1 << 20, [&](std::string_view line, size_t number) {
      right += number == right + 1 && line == (number <= kLines ? "é😀 x" : "end") ? 1 : 0;
      return Result<>();
    }));
    EXPECT_EQ(right, kLines + 1) << save;
  }
}

TEST_F(Suppression, IgnoreFileNamesPathRuleAndLine) {
  ignore("# reviewed\n\nsrc\\a:acme:2\n./b:c:acme:1\n:acme:3\nk.p12:acme:0\nd:other:1\n/ci/e:acme:1\n");
  EXPECT_TRUE(hides("src/a", kValue, 2));
  EXPECT_FALSE(hides("src/a", kValue, 1));
  EXPECT_TRUE(hides("b:c"));
  EXPECT_TRUE(hides("-", kValue, 3));
  EXPECT_TRUE(hides("k.p12", ""));
  EXPECT_FALSE(hides("d"));
  EXPECT_TRUE(hides_below("/ci/", "b:c"));
  EXPECT_TRUE(hides_below("/ci/", "e"));
  EXPECT_TRUE(rig.warnings.empty());

  Finding namesake = rig.finding("b:c", kValue);
  namesake.project_file = "below/b:c";
  EXPECT_FALSE(rig.hides(namesake));
}

TEST_F(Suppression, IgnoreEntryWithACommitCoversOnlyThatCommit) {
  const std::string id(40, 'a');
  ignore(id + ":a:acme:1\nb:acme:1\n");
  const auto hides_in = [&](const std::string& file, const std::string& commit) {
    Finding found = rig.finding(file, kValue);
    found.commit = model::Commit{.id = commit};
    return rig.hides(found);
  };
  EXPECT_TRUE(hides_in("a", id));
  EXPECT_FALSE(hides_in("a", std::string(40, 'b')));
  EXPECT_FALSE(hides("a"));
  EXPECT_TRUE(hides_in("b", id));
}

TEST_F(Suppression, GenericIgnoreEntryCoversARuleThatGitleaksLacks) {
  ignore("a:generic-api-key:1\n");
  EXPECT_FALSE(hides("a"));
  rig.rule().in_gitleaks = false;
  EXPECT_TRUE(hides("a"));
}

TEST_F(Suppression, BadIgnoreLineWarnsAndLosesNoOther) {
  ignore(testing::repeat("a:acme:1x\n", 30) + "b:acme:1\n");
  EXPECT_TRUE(hides("b"));
  ASSERT_EQ(rig.warnings.size(), 11U);
  EXPECT_TRUE(holds(rig.warnings[1], "ignore:2: "));
  EXPECT_TRUE(holds(rig.warnings.back(), "30"));
  EXPECT_FALSE(hides("a"));
}

TEST_F(Suppression, AllowlistAcceptsOnAnyCriterionOrOnAll) {
  rig.rule().allowlists = {{.paths = {"^t/"}, .regexes = {"^one"}, .stopwords = {"FOUR"}}};
  EXPECT_TRUE(hides("t/a", "x"));
  EXPECT_TRUE(hides("a", "one"));
  EXPECT_TRUE(hides("a", "Fourth"));
  EXPECT_FALSE(hides("a", "none"));
  rig.rule().allowlists[0].needs_all = true;
  EXPECT_TRUE(hides("t/a"));
  EXPECT_FALSE(hides("a"));
  EXPECT_FALSE(hides("t/a", "one"));
}

TEST_F(Suppression, AllowlistSeesCommitMatchOrLine) {
  using Target = rules::Allowlist::Target;
  EXPECT_FALSE(rig.start().needs().match_and_line_text);
  Finding found = rig.finding("a", kValue);
  found.match_text = "match";
  found.line_text = "line";
  found.commit = model::Commit{.id = "abc"};
  rig.rules.allowlists = {{.commits = {" ABC "}}};
  EXPECT_TRUE(rig.hides(found));
  rig.rules.allowlists = {{.regex_target = Target::match, .commits = {"ab"}, .regexes = {"^line$"}}};
  EXPECT_FALSE(rig.hides(found));
  rig.rules.allowlists[0].regex_target = Target::line;
  EXPECT_TRUE(rig.hides(found));
  EXPECT_TRUE(rig.start().needs().match_and_line_text);
}

TEST_F(Suppression, GlobalPathCoversWhatADirectoryOrArchiveHolds) {
  rig.rules.allowlists = {{.paths = {"^vendor$", "\\.jar$"}}};
  Finding member = rig.finding("a.jar", kValue);
  member.members = "!b";
  rig.report({rig.finding("vendor/x/a", kValue), rig.finding("vendors/a", kValue), member});
  EXPECT_EQ(rig.outcome.counts.suppressed, 2U);
  EXPECT_TRUE(holds(rig.text, "vendors/a"));
}

TEST_F(Suppression, WhereACheckoutLiesHidesNothingInIt) {
  rig.rules.allowlists = {{.paths = {"build/", "^app/fixtures/"}}};
  EXPECT_FALSE(hides_below("/build/app/", "a"));
  EXPECT_TRUE(hides_below("/build/app/", "build/a"));
  EXPECT_TRUE(hides_below("app/", "fixtures/a"));
}

}  // namespace
}  // namespace uscan::report
