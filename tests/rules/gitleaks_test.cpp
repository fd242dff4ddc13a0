#include "loading.h"

namespace uscan::rules {
namespace {

using Gitleaks = Loading<Dialect::gitleaks>;
using Strings = std::vector<std::string>;

const std::string kUseDefault = "[extend]\nuseDefault = true\n";

TEST_F(Gitleaks, ReplacesTheBuiltInRulesUnlessItExtendsThem) {
  EXPECT_EQ(load(kAcmeRule).rules.size(), 1);
  EXPECT_EQ(load(kUseDefault + kAcmeRule).rules.size(), builtin_rules().rules.size() + 1);
  EXPECT_EQ(error_of("[allowlist]\npaths = ['a']"),
            "c.toml: no rule is left; [extend] useDefault = true adds the built-in ones");
}

TEST_F(Gitleaks, AnEmptyTableAddsNothing) {
  for (const char* heading : {"[rules]\n", "[allowlist]\n", "[allowlists]\n"}) {
    const RuleSet set = load(kUseDefault + heading);
    EXPECT_EQ(set.rules.size(), builtin_rules().rules.size()) << heading;
    EXPECT_TRUE(set.allowlists.empty()) << heading;
  }
}

TEST_F(Gitleaks, ReadsEveryKey) {
  const RuleSet set = load(R"(
    title = "t"
    description = "d"
    minVersion = "v8.25.0"
    [[rules]]
    id = "acme"
    description = "Acme"
    regex = '(a)(b)'
    path = '\.py$'
    secretGroup = 2
    entropy = 3.5
    keywords = ["ab"]
    tags = ["key"]
    [[rules.allowlists]]
    description = "d"
    condition = "&&"
    commits = [" ABC "]
    paths = ["p"]
    regexes = ["r"]
    regexTarget = "line"
    stopwords = ["s"]
    [[rules.required]]
    id = "user"
    withinLines = 0
    [[rules]]
    id = "user"
    regex = "u"
    skipReport = true
    [[allowlists]]
    paths = ["global"]
    [[allowlists]]
    targetRules = ["user"]
    stopwords = ["targeted"]
  )");
  EXPECT_EQ(warnings(), "");
  ASSERT_EQ(set.rules.size(), 2);
  const Rule& acme = set.rules[0];
  EXPECT_EQ(Strings({acme.description, acme.regex, acme.path, acme.keywords.at(0), acme.tags.at(0)}),
            Strings({"Acme", "(a)(b)", "\\.py$", "ab", "key"}));
  EXPECT_EQ(acme.secret_group, 2);
  EXPECT_EQ(acme.entropy, 3.5);
  EXPECT_EQ(acme.required.at(0).within_lines, 0);
  EXPECT_EQ(acme.required.at(0).within_columns, std::nullopt);
  const Allowlist& list = acme.allowlists.at(0);
  EXPECT_TRUE(list.needs_all);
  EXPECT_EQ(list.regex_target, Allowlist::Target::line);
  EXPECT_EQ(Strings({list.commits.at(0), list.paths.at(0), list.regexes.at(0), list.stopwords.at(0)}),
            Strings({"abc", "p", "r", "s"}));
  EXPECT_TRUE(set.rules[1].skip_report);
  EXPECT_EQ(set.rules[1].allowlists.at(0).stopwords, Strings{"targeted"});
  ASSERT_EQ(set.allowlists.size(), 1);
  EXPECT_EQ(set.allowlists[0].paths, Strings{"global"});
}

TEST_F(Gitleaks, IgnoresTheCaseOfKeysAndCoercesValues) {
  const Rule rule = load_rule(
      "[Rules]\nID = 7\nRegex = '(a)'\nsecretgroup = '1'\nentropy = 3\nkeywords = 'a,b'\n"
      "[Rules.Allowlist]\nstopWords = 's'\ncondition = 'and'",
      "7");
  EXPECT_EQ(rule.secret_group, 1);
  EXPECT_EQ(rule.entropy, 3);
  EXPECT_EQ(rule.keywords, Strings({"a", "b"}));
  EXPECT_EQ(rule.allowlists.at(0).stopwords, Strings{"s"});
  EXPECT_TRUE(rule.allowlists.at(0).needs_all);
}

TEST_F(Gitleaks, KeysThatItLacksOnlyWarn) {
  const Rule rule = load_rule(kAcmeRule + "severity = 'major'\nconfidence = 'low'", "acme");
  EXPECT_EQ(rule.confidence, Confidence::high);
  EXPECT_EQ(warnings(),
            "c.toml:5: rule 'acme': unknown key 'severity'\nc.toml:6: rule 'acme': unknown key 'confidence'\n");
  load(kUseDefault + "url = 'https://example.org/c.toml'\ndisabledRules = ['no-such-rule', 'nor-this-one']");
  EXPECT_EQ(warnings(),
            "c.toml:3: 'url' is ignored: a scan never uses the network\n"
            "c.toml:1: 'disabledRules': unknown rule 'no-such-rule'\n"
            "c.toml:1: 'disabledRules': unknown rule 'nor-this-one'\n");
}

TEST_F(Gitleaks, WhatItRefusesIsRefused) {
  EXPECT_EQ(error_of(kUseDefault + "path = 'a'"), "c.toml:3: 'useDefault' and 'path' cannot both be set");
  EXPECT_EQ(error_of("[[allowlists]]\npaths = ['a']\n[allowlist]\npaths = ['b']"),
            "c.toml:3: 'allowlist' is the older spelling of 'allowlists'; use only one of them");
  EXPECT_EQ(error_of("[allowlist]\npaths = ['a']\ncondition = 'XOR'"),
            "c.toml:3: 'condition' is 'XOR', but must be one of OR, ||, AND, &&");
  EXPECT_EQ(
      error_of("[[rules]]\nid = 'github-pat'"),
      "c.toml:1: rule 'github-pat': needs a 'regex' or a 'path' (built-in rules need [extend] useDefault = true)");
}

TEST_F(Gitleaks, AnEmptyEntryDoesNotAllowEverything) {
  EXPECT_EQ(load(kAcmeRule + "[allowlist]\nregexes = ['a', '']").allowlists.at(0).regexes, Strings{"a"});
  EXPECT_EQ(warnings(), "c.toml:6: an empty entry in 'regexes' is ignored\n");
}

TEST_F(Gitleaks, TheLastRuleOfAnIdReplacesTheEarlierOnes) {
  const RuleSet set = load(kAcmeRule + "[[rules]]\nid = 'acme'\nregex = 'b'");
  ASSERT_EQ(set.rules.size(), 1);
  EXPECT_EQ(set.rules[0].regex, "b");
  EXPECT_TRUE(set.rules[0].keywords.empty());
}

TEST_F(Gitleaks, ARuleIsGenericByItsId) {
  EXPECT_TRUE(load_rule("[[rules]]\nid = 'my-Generic'\nregex = 'a'", "my-Generic").generic);
  EXPECT_FALSE(load_rule(kAcmeRule, "acme").generic);
}

TEST_F(Gitleaks, MergesARuleWithTheInheritedOne) {
  directory.write("base.toml", kAcmeRule +
                                   "description = 'Base'\nentropy = 2\ntags = ['a']\n"
                                   "[[allowlists]]\ntargetRules = ['acme']\npaths = ['inherited']");
  const Rule rule = load_rule(
      "[extend]\npath = 'base.toml'\n[[rules]]\nid = 'acme'\nregex = 'new'\nentropy = 0\nkeywords = ['more']\n"
      "tags = ['b']\n[[rules.allowlists]]\npaths = ['own']",
      "acme");
  EXPECT_EQ(rule.description, "Base");
  EXPECT_EQ(rule.regex, "new");
  EXPECT_EQ(rule.entropy, 2);
  EXPECT_EQ(rule.keywords, Strings({"acme-", "more"}));
  EXPECT_EQ(rule.tags, Strings({"a", "b"}));
  EXPECT_EQ(rule.allowlists.at(0).paths, Strings{"inherited"});
  EXPECT_EQ(rule.allowlists.at(1).paths, Strings{"own"});
}

TEST_F(Gitleaks, ANewRegexForABuiltInRuleDropsWhatDescribedTheOldOne) {
  const Rule rule = load_rule(kUseDefault + "[[rules]]\nid = 'github-pat'\nregex = 'pat-[0-9]+'", "github-pat");
  EXPECT_EQ(rule.anchor, Anchor::nearby);
  EXPECT_EQ(rule.check, "");
  EXPECT_TRUE(rule.keywords.empty());
  EXPECT_FALSE(rule.built_in);
  EXPECT_NE(rule.description, "");
}

TEST_F(Gitleaks, ADisabledRuleCanBeDefinedAfresh) {
  const std::string disabled = kUseDefault + "disabledRules = ['github-pat']\n[[rules]]\nid = 'github-pat'\n";
  EXPECT_EQ(load_rule(disabled + "regex = 'a'", "github-pat").description, "");
  EXPECT_TRUE(formats_of(load(disabled + "tags = ['a']"), "github-pat").empty());
}

TEST_F(Gitleaks, ItsCatchAllStandsForThePasswordRulesThatItLacks) {
  const RuleSet disabled = load(kUseDefault + "disabledRules = ['generic-api-key']");
  EXPECT_TRUE(formats_of(disabled, "dotenv-secret").empty());
  EXPECT_FALSE(formats_of(disabled, "curl-auth-user").empty());
  for (const char* text : {"[[rules]]\nid = 'generic-api-key'\n[[rules.allowlists]]\npaths = ['a']",
                           "[[allowlists]]\ntargetRules = ['generic-api-key']\npaths = ['a']"}) {
    const RuleSet set = load(kUseDefault + text);
    EXPECT_EQ(formats_of(set, "generic-api-key").at(0).allowlists.size(), 1);
    EXPECT_EQ(formats_of(set, "dotenv-secret").at(0).allowlists.size(), 1);
    EXPECT_TRUE(formats_of(set, "github-pat").at(0).allowlists.empty());
  }
}

TEST_F(Gitleaks, FollowsMoreThanTwoSteps) {
  directory.write("1.toml", "extend.path = '2.toml'");
  directory.write("2.toml", kUseDefault);
  EXPECT_FALSE(formats_of(load("[extend]\nuseDefault = false\npath = '1.toml'"), "github-pat").empty());
}

}  // namespace
}  // namespace uscan::rules
