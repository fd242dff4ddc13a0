#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "support/fixtures.h"
#include "uscan/detect/engine.h"
#include "uscan/detect/example_template.h"
#include "uscan/detect/prefilter.h"
#include "uscan/detect/self_check.h"
#include "uscan/rules/config.h"
#include "uscan/rules/pattern.h"

namespace uscan::detect {
namespace {

using rules::Anchor;
using rules::Confidence;
using rules::Rule;

const rules::RuleSet& catalogue() {
  static const rules::RuleSet built_in = rules::builtin_rules(true);
  return built_in;
}

// Every rule at once, as in a real scan.
Scanner& scanner() {
  static const Result<Engine> engine = Engine::create(catalogue(), {});
  static Scanner shared(*engine);
  return shared;
}

// The ids that a scan with default settings reports, in order.
std::string reported(std::string_view text) {
  std::string ids;
  for (const Match& match : scanner().scan({text, "example"})) {
    if (match.confidence != Confidence::low) ids += (ids.empty() ? "" : " ") + match.rule->id;
  }
  return ids;
}

TEST(Catalogue, PassesItsOwnExamples) {
  const Result<RuleCheck> check = check_rules(catalogue());
  ASSERT_TRUE(check) << check.error().message;
  EXPECT_EQ(check->failures, std::vector<std::string>());
  EXPECT_GT(check->examples, catalogue().rules.size());
}

TEST(Catalogue, SelfCheckNamesAWrongExample) {
  const auto is_github = [](const Rule& rule) { return rule.id == "github-pat"; };
  Rule rule = *std::find_if(catalogue().rules.begin(), catalogue().rules.end(), is_github);
  rule.description = "GitHub";
  rule.examples = {"ghp_{alnum:36}", "ghp_{alnum:35}"};
  rule.counter_examples = {"ghp_{alnum:36}"};
  const Result<RuleCheck> check = check_rules({.rules = {rule}});
  ASSERT_TRUE(check);
  EXPECT_EQ(check->failures, (std::vector<std::string>{"github-pat (GitHub): example 2 is not found",
                                                       "github-pat (GitHub): counter-example 1 is found"}));
}

TEST(Catalogue, EveryRegexHasAnExampleAndACounterExample) {
  for (const Rule& rule : catalogue().rules) {
    if (rule.anchor == Anchor::detector) continue;
    EXPECT_FALSE(rule.examples.empty()) << rule.id;
    EXPECT_FALSE(rule.counter_examples.empty()) << rule.id;
  }
}

// Each of these slows the scan of every byte.
TEST(Catalogue, FewKeywordsAreSoughtAnywhere) {
  std::set<std::string> anywhere;
  for (const Rule& rule : catalogue().rules) {
    if (rule.regex.empty()) continue;
    for (const std::string& keyword : rule.keywords) {
      const bool is_token = std::all_of(keyword.begin(), keyword.end(), is_token_char);
      if (rule.anchor == Anchor::nearby || (rule.anchor == Anchor::inside && keyword.size() < kMinTokenSize) ||
          (rule.anchor == Anchor::prefix && !is_token)) {
        anywhere.insert(keyword);
      }
    }
  }
  EXPECT_LE(anywhere.size(), 8U) << ::testing::PrintToString(anywhere);
}

// The self-check runs each rule alone and on one draw, so it sees neither a rule that another hides nor a lucky draw.
TEST(Catalogue, NoRuleHidesAnothersExamples) {
  const std::set<std::string> lose_to_decoding = {"jwt-base64", "private-key-base64"};
  for (const Rule& rule : catalogue().rules) {
    if (rule.regex.empty() || rule.generic || lose_to_decoding.contains(rule.id)) continue;
    for (const std::string& pattern : rule.examples) {
      for (uint64_t seed = 1; seed <= 3; ++seed) {
        const Example example = expand_example(pattern, seed);
        const std::span<Match> matches = scanner().scan({example.text, example.path});
        const auto is_own = [&](const Match& match) { return match.rule->id == rule.id; };
        EXPECT_TRUE(std::any_of(matches.begin(), matches.end(), is_own)) << rule.id << ": " << example.text;
      }
    }
  }
}

TEST(Catalogue, APublicIdentifierIsReportedOnlyWithItsSecret) {
  const std::string id = expand_example("account = AC{hex:32}\n").text;
  EXPECT_EQ(reported(id), "");
  EXPECT_EQ(reported(id + expand_example("twilio_token = {hex:32}\n").text), "twilio-account-sid twilio-auth-token");
}

TEST(Catalogue, AProvidersIdsAndDigestsAreNotItsKeys) {
  const auto under = [](const std::string& name) { return reported(expand_example(name + " = \"{hex:40}\"").text); };
  EXPECT_EQ(under("sendbird_api_token"), "sendbird-access-token");
  EXPECT_EQ(under("sendbird_token_android"), "sendbird-access-token");
  for (const char* name : {"sendbird_key_id", "sendbirdUserId", "sendbird_api_sha1", "sendbird_public_key"}) {
    EXPECT_EQ(under(name), "") << name;
  }
}

TEST(Catalogue, APrivateKeyIsOneFindingHoweverItsLinesAreWritten) {
  const std::string key = testing::Random().private_key();
  for (const std::string_view line_break :
       {"\n", "\r\n", "", " ", "\\n", "\\r\\n", "\\\\n", "\n    ", "\\n\" +\n  \"", "\",\n  \"", "\n// ", "\n+", "\n-",
        "\\n\\\n", "&#10;", "<br/>", "%0A", "\n2024-05-01T10:00:00Z "}) {
    std::string text;
    for (const char c : key) text += c == '\n' ? line_break : std::string_view(&c, 1);
    const std::span<Match> matches = scanner().scan({text, "example"});
    ASSERT_EQ(matches.size(), 1U) << text;
    EXPECT_EQ(matches[0].rule->id, "private-key") << text;
    EXPECT_EQ(matches[0].confidence, Confidence::high) << text;
    EXPECT_EQ(matches[0].end - matches[0].begin, text.size()) << text;
  }
}

TEST(Catalogue, APrivateKeyWithoutItsLastLineIsStillFound) {
  const std::string key = testing::Random().private_key();
  EXPECT_EQ(reported(key.substr(0, key.rfind('\n'))), "private-key-der-base64");
}

TEST(Catalogue, APrefixInsideADigestIsNoToken) {
  EXPECT_EQ(reported(expand_example("https://a.internal/v/LTAI{alnum:20}/x").text), "alibaba-access-key-id");
  for (const char* digest :
       {"h1:{alnum:8}/LTAI{alnum:20}+{alnum:9}=", "h1:LTAI{alnum:20}/{alnum:18}=",
        "a.py,sha256={alnum:10}-LTAI{alnum:20}-{alnum:7},412", "sum Q{alnum:17}+LTAI{alnum:20}="}) {
    EXPECT_EQ(reported(expand_example(digest).text), "") << digest;
  }
}

TEST(Catalogue, CapitalWordsAreNoKeyIdButRandomCapitalsAre) {
  for (const std::string words : {"PACIFICOPERATION", "NDEVELOPMENTBANK", "MARKETSALESTOTAL", "GTTACGGATCCGTAAC"}) {
    EXPECT_EQ(reported("ASIA" + words), "") << words;
  }
  size_t found = 0;
  for (uint64_t seed = 0; seed < 500; ++seed)
    found += reported(expand_example("AKIA{upper:16}", seed).text).empty() ? 0 : 1;
  EXPECT_GE(found, 490U);
}

// An account's or a workspace's number only grows, so a bound under 64 bits is a miss in waiting.
TEST(Catalogue, ACounterMayGrowToTwentyDigits) {
  const Result<rules::Pattern> short_counter = rules::Pattern::compile(R"(\\d\{\d+,(?:[4-9]|1\d)\})");
  ASSERT_TRUE(short_counter);
  for (const Rule& rule : catalogue().rules) EXPECT_FALSE(short_counter->found_in(rule.regex)) << rule.id;
}

TEST(Catalogue, RandomBase64HoldsNoToken) {
  EXPECT_EQ(reported(expand_example("{lines:{b64:60000}}\n{b64:60000}\n{b64url:60000}").text), "");
}

}  // namespace
}  // namespace uscan::detect
