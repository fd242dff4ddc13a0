// The built-in checks. Requests are built here, and never sent.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "uscan/base/base64.h"
#include "uscan/detect/engine.h"
#include "uscan/detect/example_template.h"
#include "uscan/issuers/answer.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/issuers/check_reader.h"
#include "uscan/issuers/request.h"
#include "uscan/issuers/self_check.h"
#include "uscan/rules/config.h"

namespace uscan::issuers {
namespace {

const std::vector<Check>& checks() {
  static const Result<std::vector<Check>> loaded = load_checks();
  return *loaded;
}

const Check& check_of(const std::string& rule) {
  return *std::ranges::find_if(checks(), [&](const Check& check) { return std::ranges::count(check.rules, rule) > 0; });
}

Credential made_up(const Check& check) {
  Credential credential{.values = {{"secret", "AAAA"}, {"1", "us"}, {"2", "two"}}};
  for (const Part& part : check.parts) credential.values.try_emplace(part.name, "part");
  return credential;
}

const net::Url kOwnHost{.host = "own.example"};

TEST(Checks, TheirExamplesPass) {
  const Result<SelfCheck> result = check_examples(rules::builtin_rules());
  ASSERT_TRUE(result);
  EXPECT_EQ(result->failures, std::vector<std::string>());
  EXPECT_EQ(result->checks, checks().size());
}

TEST(Checks, AreForRulesThatExistAndNameAProvider) {
  const rules::RuleSet set = rules::builtin_rules();
  std::set<std::string> ids;
  for (const Check& check : checks()) {
    for (const std::string& id : check.rules) {
      ids.insert(id);
      const auto rule = std::ranges::find(set.rules, id, &rules::Rule::id);
      ASSERT_NE(rule, set.rules.end()) << id;
      EXPECT_TRUE(!rule->generic || check.signature != Signature::none) << id << " could send any value";
      EXPECT_EQ(listing_of(id).issuer, check.issuer);
    }
  }
  EXPECT_GE(ids.size(), 290U);
  EXPECT_EQ(listing_of("generic-api-key").revoke, "");
  EXPECT_EQ(listing_of("pypi-upload-token").issuer, "");
  EXPECT_EQ(listing_of("pypi-upload-token").revoke, "https://pypi.org/manage/account/");
}

bool has_fitting_check(const model::Finding& finding) {
  return std::ranges::any_of(checks(), [&](const Check& check) {
    if (!applies_to(check, finding)) return false;
    const Result<Credential> credential = assemble(check, finding);
    return credential || credential.error().message.ends_with("stands near it");
  });
}

TEST(Checks, EachFitsWhatItsRuleFinds) {
  const rules::RuleSet set = rules::builtin_rules(true);
  const Result<detect::Engine> engine = detect::Engine::create(set, {});
  detect::Scanner scanner(*engine);
  std::map<std::string, bool> fits;
  for (const rules::Rule& rule : set.rules) {
    if (listing_of(rule.id).issuer.empty()) continue;
    for (const std::string& pattern : rule.examples) {
      const detect::Example example = detect::expand_example(pattern);
      for (const detect::Match& match : scanner.scan({.bytes = example.text, .path = example.path})) {
        if (match.rule->id == rule.id) fits[rule.id] |= has_fitting_check({.rule = &rule, .secret = match.secret});
      }
    }
  }
  EXPECT_GE(fits.size(), 290U);
  for (const auto& [id, has_fit] : fits) EXPECT_TRUE(has_fit) << id;
}

TEST(Checks, EachMakesAWholeRequestThatDependsOnTheSecret) {
  for (const Check& check : checks()) {
    const auto text_for = [&](const Credential& credential) {
      const net::Request request = make_request(check, credential, kOwnHost, 0);
      EXPECT_TRUE(net::Url::parse(request.url.text()) && request.url.same_origin(kOwnHost)) << check.place;
      std::string text = request.url.target + request.body;
      for (const net::Header& header : request.headers) text += header.value;
      return text;
    };
    Credential other = made_up(check);
    other.values["secret"] = other.values["1"] = "BBBB";
    EXPECT_NE(text_for(made_up(check)), text_for(other)) << check.place;
    EXPECT_EQ(text_for(other).find("${"), std::string::npos) << check.place;
    EXPECT_EQ(public_url(check, made_up(check)).has_value(), !check.url.empty()) << check.place;
  }
}

// None of these writes or bills. Make sure of that before adding one.
TEST(Checks, OnlyKnownOnesPost) {
  const std::set<std::string> known = {"/",
                                       "/-/oauth_token",
                                       "/.api/graphql",
                                       "/2/users/get_current_account",
                                       "/api/1.0/users/ping2",
                                       "/api/auth.test",
                                       "/api/token/test",
                                       "/api/v2/secret-scanning/verify",
                                       "/api/v4/runners/verify",
                                       "/graphql",
                                       "/identity/v1/oauth2/token/introspect",
                                       "/ims/token/v3",
                                       "/institutions/get",
                                       "/login/oauth/token/introspect",
                                       "/login/oauth/userinfo",
                                       "/oauth2/token/status",
                                       "/rest/v1/oauth/token",
                                       "/token",
                                       "/v1/check-api-key"};
  for (const Check& check : checks()) {
    if (check.method == "GET" || !check.cost.empty()) continue;
    EXPECT_TRUE(known.contains(check.target)) << check.place;
    EXPECT_EQ(check.body.find("mutation"), std::string::npos) << check.place;
  }
}

TEST(Checks, GoToTheirIssuersPublicHosts) {
  const auto url_for = [](const std::string& rule) {
    const Check& check = check_of(rule);
    return make_request(check, made_up(check), public_url(check, made_up(check)).value_or(kOwnHost)).url.text();
  };
  EXPECT_EQ(url_for("github-pat"), "https://api.github.com/user");
  EXPECT_EQ(url_for("gitlab-pat"), "https://gitlab.com/api/v4/personal_access_tokens/self");
  EXPECT_EQ(url_for("slack-bot-token"), "https://slack.com/api/auth.test");
  EXPECT_EQ(url_for("aws-access-token"), "https://sts.amazonaws.com/");
  EXPECT_EQ(url_for("mailchimp-api-key"), "https://us.api.mailchimp.com/3.0/ping");
  EXPECT_EQ(url_for("vault-service-token"), "https://own.example/v1/auth/token/lookup-self");
}

TEST(Checks, ValuesCannotChangeTheShapeOfAUrl) {
  const Credential credential{.values = {{"secret", "a?b&c#d"}}};
  EXPECT_EQ(make_request(check_of("telegram-bot-api-token"), credential, kOwnHost).url.target,
            "/bota%3Fb%26c%23d/getMe");
  EXPECT_EQ(make_request(check_of("shodan-api-key"), credential, kOwnHost).url.target, "/api-info?key=a%3Fb%26c%23d");
}

TEST(Checks, ARegionsRefusalProvesNothing) {
  const Answer refusal{.status = 403, .body = R"({"errors":["Forbidden"]})", .is_from_public_host = true};
  EXPECT_EQ(judge(check_of("datadog-api-key"), refusal).status, model::Validity::unknown);
  EXPECT_EQ(judge(check_of("github-pat"), {.status = 401, .is_from_public_host = true}).status,
            model::Validity::inactive);
}

// The values are those that Azure's Python libraries compute for the same requests.
TEST(Checks, SignAsAzureDoes) {
  const auto signature_for = [](const std::string& rule) {
    const Credential credential{.values = {{"secret", encode_base64(std::string(64, 'k'))}, {"account_name", "acme"}}};
    return std::string(
        net::find_header(make_request(check_of(rule), credential, kOwnHost, 0).headers, "Authorization"));
  };
  EXPECT_EQ(signature_for("azure-storage-account-key"), "SharedKey acme:mtyeA6Yg2ir1kLMb3QVyZEvrrM9s3ZrQOHRcB1IhlVo=");
  EXPECT_EQ(net::percent_decode(signature_for("azure-cosmosdb-key")),
            "type=master&ver=1.0&sig=jGF8eBDi5U/FVX/6xJ0m6IKv09IAeimRrM39jzHo9Ck=");
}

TEST(CheckReader, RefusesWhatWouldBeUnsafe) {
  const auto error_for = [](const std::string& more) {
    const Result<IssuerFile> file = read_issuer_file(
        "[[checks]]\nissuer = 'a'\nrules = ['a']\nrevoke = 'a'\nexamples.active = ['200 {}']\n" + more, "a.toml");
    return file ? "" : file.error().message;
  };
  const std::string get = "request = 'GET /'\n";
  EXPECT_EQ(error_for(get), "");
  EXPECT_EQ(error_for("request = 'DELETE /'"), "a.toml:6: 'request' must be GET or POST, and a path");
  EXPECT_EQ(error_for(get + "url = 'http://a.example'"), "a.toml:7: 'url' must be https");
  EXPECT_EQ(error_for(get + "url = 'https://${shop}.a.example'\nparts = [{name = 'shop', value = 'x'}]"),
            "a.toml:7: 'shop' cannot stand here");
  EXPECT_EQ(error_for(get + "inactive = ['401|500']"), "a.toml:7: status 500 proves nothing");
}

}  // namespace
}  // namespace uscan::issuers
