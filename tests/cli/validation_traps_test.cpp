// The ways in which checking credentials is known to go wrong.
#include "validation_fixture.h"

namespace uscan::testing {
namespace {

using Trap = ValidationTest;

constexpr std::string_view kFirewallPage = "<!DOCTYPE html><html><body>Access denied</body></html>";

TEST_F(Trap, HostsNamedByTheTreeAreNeverAsked) {
  serve(kGithubRefuses);
  const MockServer named([](const MockRequest& /*request*/) { return kGithubAccepts; });
  dir_.write("tree/a.env", "GITHUB_API_URL=" + named.url() + "\nGITHUB_TOKEN=" + random_.github_token() +
                               "\nDB=postgres://app:" + random_.password() + "@" + named.authority() + "/app\n");
  dir_.write("tree/b.env", "SHOP=theirs.myshopify.com\nSHOPIFY=shpat_" + hex(32) + "\n");
  EXPECT_EQ(field(validate("--issuer github")), Texts({"inactive", "unchecked", "unchecked"}));
  EXPECT_FALSE(holds(run("uscan tree --validate-dry-run").err, "myshopify"));
  dir_.write("tree/.uscan.toml", "[[checks]]\nissuer = 'github'\nurl = '" + named.url() + "'\n");
  EXPECT_EQ(validate("--issuer github").status, 2);
  EXPECT_EQ(named.connections(), 0U);
}

TEST_F(Trap, RedirectsAreNotFollowed) {
  const MockServer elsewhere([](const MockRequest& /*request*/) { return kGithubAccepts; });
  plant("tree/a");
  for (const unsigned status : {301, 302, 307, 308}) {
    EXPECT_EQ(status_after({status, kGithubAccepts.body, {{"Location", elsewhere.url("/user")}}}), "unknown");
    EXPECT_EQ(requests(), 1U);
  }
  EXPECT_EQ(elsewhere.connections(), 0U);
}

TEST_F(Trap, NoAccountIsLockedOut) {
  const std::string token = plant("tree/a");
  for (int i = 0; i < 30; ++i) dir_.write("tree/copy" + std::to_string(i), token + "\n" + token + "\n");
  dir_.write("tree/password.py", "password = \"" + random_.password() + "\"\n");
  for (const MockReply& reply :
       {kGithubRefuses, MockReply{429}, MockReply{503}, MockReply{0, "", {}, MockReply::Ending::cut}}) {
    serve(reply);
    EXPECT_EQ(count_lines(validate().out), 62U);
    EXPECT_EQ(requests(), 1U) << reply.status;
  }
}

TEST_F(Trap, PairingsAreCapped) {
  serve(MockReply{401, R"({"code":20003})"});
  const std::string account = "TWILIO_ACCOUNT_SID=AC" + hex(32);
  for (int i = 0; i < 20; ++i)
    dir_.write("tree/" + std::to_string(i), account + "\nTWILIO_AUTH_TOKEN=" + hex(32) + "\n");
  const Texts statuses = field(validate("--enable-rule twilio-auth-token"));
  EXPECT_EQ(std::ranges::count(statuses, "inactive"), 8);
  EXPECT_EQ(std::ranges::count(statuses, "unchecked"), 12);
  EXPECT_EQ(requests(), 8U);
}

TEST_F(Trap, AHostThatLimitsTheRateIsLeftAlone) {
  serve(MockReply{429, "", {{"Retry-After", "0"}}});
  plant("tree/a", 100);
  EXPECT_EQ(field(validate()), Texts(100, "unknown"));
  EXPECT_LT(requests(), 30U);
}

TEST_F(Trap, CanariesCanBeLeftOutAndADryRunSendsNothing) {
  serve(kGithubAccepts);
  const KeyPair canary = key_pair("AKIAQAAAAAAAQ");  // Of account 1.
  dir_.write("tree/a", canary.id_line() + canary.secret_line());
  EXPECT_EQ(field(validate("--skip-aws-account 000000000001")), Texts(2, "unchecked"));
  plant("tree/b", 2);
  const Ending dry = validate("--validate-dry-run --only-active -q");
  EXPECT_EQ(field(dry, "reason"), Texts(4, "dry run"));
  EXPECT_TRUE(holds(dry.err, "3 requests to " + mock_->authority()));
  EXPECT_EQ(mock_->connections(), 0U);
  EXPECT_TRUE(holds(run("uscan tree --validate-dry-run").err,
                    "  2 requests to api.github.com\n  1 request to sts.amazonaws.com\n"));
}

TEST_F(Trap, FailureIsNotTakenForRevoked) {
  plant("tree/a");
  for (const MockReply& reply :
       {MockReply{500, kGithubRefuses.body}, MockReply{403, R"({"message":"Resource not accessible"})"}, MockReply{404},
        MockReply{401, std::string(kFirewallPage)}, MockReply{0, "not HTTP\r\n\r\n"},
        MockReply{401, kGithubRefuses.body, {}, MockReply::Ending::cut, 5}}) {
    EXPECT_EQ(status_after(reply), "unknown") << reply.status << reply.body;
  }
  const std::string to_closed_port = command();
  mock_.reset();
  EXPECT_EQ(field(run(to_closed_port)), Texts({"unknown"}));
}

TEST_F(Trap, ForbiddenIsNotTakenForLive) {
  dir_.write("tree/a", "glpat-" + random_.text(20) + "\n");
  EXPECT_EQ(status_after({403, std::string(kFirewallPage)}), "unknown");
  EXPECT_EQ(status_after({403, R"({"message":"403 Forbidden"})"}), "unknown");
  EXPECT_EQ(status_after({403, R"({"error":"insufficient_scope"})"}), "active");
}

TEST_F(Trap, SuccessIsReadFromTheWholeBody) {
  dir_.write("tree/a", slack_token() + "\n");
  EXPECT_EQ(status_after({200, R"({"ok":false,"error":"invalid_auth"})"}), "inactive");
  EXPECT_EQ(status_after({200, R"({"ok":false,"error":"fatal_error"})"}), "unknown");
  EXPECT_EQ(status_after({200, std::string(kFirewallPage)}), "unknown");
  EXPECT_EQ(status_after({200, R"({"more":{"ok":true}})"}), "unknown");
  EXPECT_EQ(status_after({200, R"({"padding":")" + std::string(300'000, 'x') + R"(","ok":true})"}), "active");
  EXPECT_EQ(status_after({200, std::string(300'000, '[') + std::string(300'000, ']')}), "unknown");
}

TEST_F(Trap, TheUsersHostReplacesThePublicOneAndIsNamed) {
  serve(MockReply{403, R"({"errors":["Forbidden"]})"});
  dir_.write("tree/a", "DD_API_KEY=" + hex(32) + "\n");
  const Ending ending = validate();
  EXPECT_EQ(field(ending), Texts({"inactive"}));
  EXPECT_EQ(field(ending, "host"), Texts({mock_->authority()}));
  EXPECT_FALSE(holds(validate("--validate-dry-run").err, "datadoghq"));
}

TEST_F(Trap, ProxiesAndPrivateRootsAreHonoured) {
  serve([](const MockRequest& /*request*/) { return kGithubAccepts; }, MockServer::Security::tls);
  plant("tree/a");
  EXPECT_TRUE(holds(field(validate(), "reason").at(0), "not trusted"));
  EXPECT_EQ(requests(), 0U);
  const std::string trusting = "SSL_CERT_FILE=" + dir_.write("root.pem", mock_->certificate()) + " ";
  for (const unsigned status : {200, 401}) {
    const MockServer proxy([=](const MockRequest& /*request*/) { return MockReply{status}; });
    EXPECT_EQ(field(run(trusting + "HTTPS_PROXY=" + proxy.url() + " " + command())),
              Texts({status == 200 ? "active" : "unknown"}));
    EXPECT_EQ(proxy.requests().at(0).method, "CONNECT");
  }
}

TEST_F(Trap, NoSecretUrlOrBodyIsPrinted) {
  const std::string key = "AA" + random_.text(33);
  const std::string other = random_.password();
  dir_.write("tree/a", "bot = 583920174:" + key + "\n");
  const std::string body = R"({"ok":true,"other":")" + other + R"(","result":{"username":"is )" + key + R"("}})";
  for (const MockReply& reply : {MockReply{200, body}, MockReply{500, body}, MockReply{0, body + "\r\n\r\n"},
                                 MockReply{302, "", {{"Location", "/" + key}}}}) {
    serve(reply);
    for (const std::string flags : {"--events --only-active", "--format text", "--format sarif", "--format html"}) {
      const Ending ending = validate(flags);
      for (const std::string& hidden : {key.substr(4), other, std::string("getMe")})
        EXPECT_FALSE(holds(ending.out + ending.err, hidden)) << flags;
    }
    EXPECT_EQ(requests(), 4U);
  }
  serve(MockReply{200, R"({"ok":true,"result":{"username":"\u001b[2J\n::error::x"}})"});
  const Ending hostile = validate("--format text");
  EXPECT_TRUE(holds(hostile.out, "\\x1b[2J"));
  for (const std::string_view raw : {"\x1b", "\n::"}) EXPECT_FALSE(holds(hostile.out + hostile.err, raw));
}

TEST_F(Trap, AVerdictBelongsToOneIssuer) {
  serve([](const MockRequest& request) {
    return request.path() == "/api/v1/validate" ? MockReply{200, R"({"valid":true})"} : MockReply{404};
  });
  const std::string value = hex(32);
  dir_.write("tree/a", "DD_API_KEY=" + value + "\n");
  dir_.write("tree/b", "ALGOLIA_APP_ID=ABCDE12345\nALGOLIA_API_KEY=" + value + "\n");
  dir_.write("tree/c", "api_key = \"" + value + "\"\n");
  EXPECT_EQ(field(validate()), Texts({"active", "unknown", "unchecked"}));
  EXPECT_EQ(requests(), 2U);
}

TEST_F(Trap, TheTreesConfigurationCannotSendPasswordsToAnIssuer) {
  serve(kGithubRefuses);
  dir_.write("tree/a", "pin " + random_.password() + "\n");
  dir_.write("tree/.uscan.toml", "[[rules]]\nid = 'github-pat'\nregex = 'pin (\\w{24})'\nkeywords = ['pin']\n");
  dir_.write("tree/b", slack_token() + "\n");
  EXPECT_EQ(field(validate()), Texts({"unchecked", "unknown"}));
  EXPECT_EQ(field(validate("--config tree/.uscan.toml")), Texts({"inactive", "unknown"}));
}

TEST_F(Trap, ChecksThatAreNotFreeWaitToBeNamed) {
  serve(MockReply{400, "invalid_payload"});
  dir_.write("tree/a", "hvs." + random_.text(24) + "\n");
  dir_.write("tree/b", "https://hooks.slack.com/services/T0A1B2C3D4/B0E5F6G7H8/" + random_.text(24) + "\n");
  EXPECT_EQ(field(validate()), Texts(2, "unchecked"));
  EXPECT_EQ(requests(), 0U);
  EXPECT_EQ(field(validate("--issuer slack")), Texts({"unchecked", "active"}));
  EXPECT_EQ(mock_->requests().at(0).body, "");
  EXPECT_EQ(field(validate("--issuer vault")), Texts({"unknown", "unchecked"}));
}

}  // namespace
}  // namespace uscan::testing
