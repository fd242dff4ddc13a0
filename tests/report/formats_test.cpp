#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "report/rig.h"
#include "uscan/base/unicode.h"
#include "uscan/report/escape.h"

namespace uscan::report {
namespace {

using nlohmann::json;

constexpr const char* kValue = "one two three four";
const model::Commit kCommit{std::string(40, 'a'), "A", "a@example.com", "2024-01-01T01:30:00+02:00", "the message"};

TEST(Masked, ShowsFourCharactersOfSixteenOrMore) {
  EXPECT_EQ(model::masked(""), "********");
  EXPECT_EQ(model::masked(std::string(15, 'x')), "********");
  EXPECT_EQ(model::masked(std::string(16, 'x')), "xxxx********");
  EXPECT_EQ(model::masked(testing::repeat("é", 15)), "********");
  EXPECT_EQ(model::masked(testing::repeat("é", 16)), "éééé********");
}

TEST(JsonString, GivesBackAnyBytesAsValidPrintableText) {
  testing::Random random;
  for (int i = 0; i < 500; ++i) {
    const std::string bytes = random.bytes(random.below(40)) + "\xE2\x80\xAE##[x]";
    std::string quoted;
    append_json_string(quoted, bytes);
    EXPECT_EQ(json::parse(quoted), to_valid_utf8(bytes));
    EXPECT_EQ(printable(quoted), quoted);
  }
}

TEST(Jsonl, HasEveryFieldOfAFinding) {
  Rig rig;
  Finding found = rig.finding("é/a.zip", kValue, 3);
  found.members = "!b.txt";
  found.checksum = detect::Checksum::valid;
  found.encodings = {detect::Encoding::utf16, detect::Encoding::base64};
  found.commit = kCommit;
  json line = json::parse(rig.report({found}));
  EXPECT_EQ(line.erase("secret_id") + line.erase("fingerprint"), 2U);
  EXPECT_EQ(line["commit"].erase("id"), 1U);
  EXPECT_EQ(line, json::parse(R"({"type":"finding","rule":"acme","description":"Acme key","severity":"high",
    "confidence":"high","checksum":"valid","path":"é/a.zip!b.txt","file":"é/a.zip","line":3,"column":5,"end_line":3,
    "end_column":23,"start":204,"end":222,"secret":"one ********","encodings":["utf-16","base64"],"context":"main",
    "commit":{"author":"A","email":"a@example.com","date":"2024-01-01T01:30:00+02:00"}})"));
}

TEST(Jsonl, KeepsTheBytesOfAPathThatIsNotUtf8) {
  Rig rig;
  const json line = json::parse(rig.report({rig.finding("a\xFF", kValue)}));
  EXPECT_EQ(line["path"], "a\xEF\xBF\xBD");
  EXPECT_EQ(line["path_base64"], "Yf8=");
}

TEST(Text, LooksLikeACompilersAndGroupsByFile) {
  Rig rig(Format::text);
  std::vector<Finding> batch = {rig.finding("b", "short", 9), rig.finding("a", ""), rig.finding("b", kValue, 2)};
  batch[0].excerpt = {"鍵\t= ", ";"};
  batch[2].confidence = rules::Confidence::medium;
  batch[2].encodings = {detect::Encoding::base64, detect::Encoding::hex};
  EXPECT_EQ(rig.report(batch),
            "a: high: Acme key [acme]\n"
            "\n"
            "b:2:5: high: Acme key [acme]\n"
            "    2 | one ********\n"
            "      | ^~~~~~~~~~~~\n"
            "      = medium confidence\n"
            "      = decoded from base64, then hex\n"
            "b:9:5: high: Acme key [acme]\n"
            "    9 | 鍵 = ********;\n"
            "      |      ^~~~~~~~\n");
  rig.options.color = true;
  EXPECT_TRUE(holds(rig.report(batch), "\x1b[1;31mhigh:\x1b[0m"));
}

TEST(Text, ShowsEveryLineOfASecretWhenAsked) {
  Rig rig(Format::text);
  rig.options.show_secrets = true;
  EXPECT_TRUE(rig.report({rig.finding("a", "ab\ncd")}).ends_with("    1 | ab\n      | ^~\n      | cd\n"));
}

TEST(Sarif, HasRulesResultsAndErrors) {
  Rig rig(Format::sarif);
  rig.rule().description = "[a](b) {0}";
  model::EventSink& reporter = rig.start();
  reporter.error({"/a"}, {ErrorReason::open, "denied"});
  std::vector<Finding> batch = {rig.finding("my dir/c:#1", kValue, 3)};
  reporter.findings(batch);
  rig.finish();

  json run = json::parse(rig.text)["runs"][0];
  EXPECT_EQ(run["tool"]["driver"]["rules"][0]["id"], "acme");
  ASSERT_EQ(run["results"].size(), 1U);
  EXPECT_EQ(run["results"][0]["message"]["text"], R"(\[a\](b) {{0}}: one ********)");
  EXPECT_EQ(run["results"][0]["locations"][0]["physicalLocation"], json::parse(R"({
    "artifactLocation":{"uri":"my%20dir/c%3A%231"},"region":{"startLine":3,"startColumn":5,"endLine":3,"endColumn":23}})"));
  EXPECT_EQ(run["invocations"][0]["executionSuccessful"], false);
  json& place = run["invocations"][0]["toolExecutionNotifications"][0]["locations"][0]["physicalLocation"];
  EXPECT_EQ(place["artifactLocation"]["uri"], "file:///a");
}

TEST(Sarif, IsSuccessfulOnlyIfTheScanRanToItsEnd) {
  for (const bool interrupted : {false, true}) {
    Rig rig(Format::sarif);
    rig.start();
    rig.finish(interrupted);
    json run = json::parse(rig.text)["runs"][0];
    EXPECT_EQ(run["results"], json::array());
    EXPECT_EQ(run["invocations"][0]["executionSuccessful"], !interrupted);
  }
}

TEST(Sarif, PlacesAMemberAtItsArchiveAndGivesGithubAHashToTrackItBy) {
  Rig rig(Format::sarif);
  Finding member = rig.finding("a.zip", kValue, 7);
  member.members = "!b";
  const json results = json::parse(rig.report({rig.finding("a", kValue), member}))["runs"][0]["results"];
  EXPECT_FALSE(results[0]["partialFingerprints"].contains("primaryLocationLineHash"));
  EXPECT_TRUE(results[1]["partialFingerprints"].contains("primaryLocationLineHash"));
  EXPECT_EQ(results[1]["locations"][0]["physicalLocation"],
            json::parse(R"({"artifactLocation":{"uri":"a.zip"},"region":{"startLine":1}})"));
  EXPECT_EQ(results[1]["properties"]["path"], "a.zip!b");
  EXPECT_TRUE(results[1]["message"]["text"].get<std::string>().starts_with("a.zip!b:7:5: "));
}

TEST(Sarif, WarnsOfMoreResultsThanGithubTakes) {
  Rig rig(Format::sarif);
  rig.report(std::vector(25000, rig.finding("a", kValue)));
  rig.report(std::vector(25001, rig.finding("a", kValue)));
  ASSERT_EQ(rig.warnings.size(), 1U);
  EXPECT_TRUE(holds(rig.warnings[0], "25,000"));
}

TEST(Junit, NoTwoCasesHaveOneName) {
  Rig rig(Format::junit);
  model::EventSink& reporter = rig.start();
  std::vector<Finding> batch(3, rig.finding("a", kValue));
  batch[0].commit = model::Commit{.id = std::string(40, 'c')};
  reporter.findings(batch);
  for (const char* cause : {"one", "two"}) reporter.error({"a"}, {ErrorReason::missing, cause});
  rig.finish();
  for (const std::string name : {"a:1:5", "a:1:5 (2)", "a:1:5 at cccccccccccc", "a", "a (2)"}) {
    EXPECT_EQ(count_of(" name=\"" + name + "\"", rig.text), 1U) << name;
  }
}

TEST(GitleaksJson, ARuleWithoutADescriptionIsDescribedByItsId) {
  Rig rig(Format::gitleaks_json);
  rig.rule().description.clear();
  EXPECT_EQ(json::parse(rig.report({rig.finding("a", kValue)}))[0]["Description"], "acme");
}

TEST(Junit, CountsItsCasesAndEscapesMarkup) {
  Rig rig(Format::junit);
  EXPECT_TRUE(holds(rig.report({}), R"(tests="1" failures="0" errors="0")"));
  model::EventSink& reporter = rig.start();
  std::vector<Finding> batch = {rig.finding("<&\">\x01\xEF\xBF\xBF", kValue)};
  reporter.findings(batch);
  reporter.error({"b"}, {ErrorReason::corrupt, "cut short"});
  rig.finish();
  EXPECT_TRUE(holds(rig.text, R"(tests="2" failures="1" errors="1")"));
  EXPECT_EQ(count_of("<testcase ", rig.text), 2U);
  EXPECT_TRUE(holds(rig.text, R"(file="&lt;&amp;&quot;&gt;\x01\u{ffff}")"));
}

TEST(Github, EscapesPropertiesAndPointsAtTheFileOnDisk) {
  Rig rig(Format::github);
  EXPECT_EQ(rig.report({rig.finding("a,b:%\n", kValue, 2)}),
            "::error file=a%2Cb%3A%25%0A,line=2,endLine=2,col=5,endColumn=23,title=acme::"
            "a,b:%25%0A:2:5: Acme key: one ********\n");
  Finding member = rig.finding("a.zip", kValue, 2);
  member.members = "!b";
  rig.rule().severity = rules::Severity::low;
  EXPECT_EQ(rig.report({member}), "::notice file=a.zip,title=acme::a.zip!b:2:5: Acme key: one ********\n");
}

TEST(GitleaksJson, HasItsFieldsInItsTerms) {
  Rig rig(Format::gitleaks_json);
  EXPECT_EQ(rig.report({}), "[]\n");
  rig.options.show_secrets = true;
  Finding found = rig.finding("a", "abcd", 2);
  found.match_text = "x=abcd";
  found.commit = kCommit;
  json report = json::parse(rig.report({found, rig.finding("b.p12", "")}));
  json expected = json::parse(R"({"RuleID":"acme","Description":"Acme key","StartLine":2,"EndLine":2,"StartColumn":5,
    "EndColumn":8,"Match":"x=abcd","Secret":"abcd","File":"a","SymlinkFile":"","Entropy":2,"Author":"A",
    "Email":"a@example.com","Date":"2023-12-31T23:30:00Z","Message":"the message","Tags":[]})");
  expected["Commit"] = kCommit.id;
  expected["Fingerprint"] = kCommit.id + ":a:acme:2";
  EXPECT_EQ(report[0], expected);
  EXPECT_EQ(report[1]["Fingerprint"], "b.p12:acme:0");
}

class EveryFormat : public ::testing::TestWithParam<const char*> {
 protected:
  Rig rig{parse_format(GetParam()).value_or(Format::jsonl)};
};

TEST_P(EveryFormat, HoldsASecretOnlyWhenAsked) {
  const std::string token = testing::Random().github_token();
  Finding found = rig.finding("a", token);
  found.commit = kCommit;
  found.match_text = found.line_text = found.commit->message = token;
  EXPECT_FALSE(holds(rig.report({found}), token.substr(0, 5)));
  EXPECT_FALSE(holds(rig.text, token.substr(20)));
  rig.options.show_secrets = true;
  EXPECT_TRUE(holds(rig.report({found}), token));
}

TEST_P(EveryFormat, KeepsHostileTextAsText) {
  const std::string hostile = "::stop::\x1b[2J\r\n::stop::\xC2\x9B\xE2\x80\xAE\xFF##[error]##vso[x]";
  rig.options.show_secrets = rig.options.events = true;
  rig.rule().id = rig.rule().description = hostile;
  std::vector<Finding> batch = {rig.finding(hostile, "[error]" + hostile)};
  batch[0].excerpt = {hostile + "##", hostile};
  batch[0].commit = model::Commit{hostile, hostile, hostile, hostile, hostile};
  model::EventSink& reporter = rig.start();
  reporter.findings(batch);
  reporter.skip({hostile}, SkipReason::binary);
  reporter.error({hostile}, {ErrorReason::read, hostile});
  rig.finish();

  EXPECT_TRUE(holds(rig.text, "stop"));
  for (const char* piece : {"\n::stop", "##[", "##vso["}) EXPECT_FALSE(holds('\n' + rig.text, piece)) << piece;
  std::erase(rig.text, '\n');
  EXPECT_EQ(printable(rig.text), rig.text);
}

TEST_P(EveryFormat, SortsToTheSameBytesFromAnyOrder) {
  rig.options.sort = true;
  testing::Random random;
  std::vector<Finding> batch(600);
  for (Finding& one : batch) one = rig.finding(random.text(2, "abc"), random.text(8), 1 + random.below(20));
  const std::string first = rig.report(batch);
  std::reverse(batch.begin(), batch.end());
  EXPECT_EQ(rig.report(batch), first);
  EXPECT_GE(count_of("********", first), batch.size());
  EXPECT_TRUE(rig.only_whole_lines);
}

INSTANTIATE_TEST_SUITE_P(, EveryFormat,
                         ::testing::Values("jsonl", "text", "sarif", "junit", "github", "gitleaks-json"));

}  // namespace
}  // namespace uscan::report
