#include <csignal>

#include "uscan/base/base64.h"
#include "validation_fixture.h"

namespace uscan::testing {
namespace {

using Validation = ValidationTest;

MockServer::Handler github_accepting(const std::string& token, const std::string& broken = "") {
  return [=](const MockRequest& request) {
    if (request.header("authorization") == "Bearer " + broken) return MockReply{502};
    return request.header("authorization") == "Bearer " + token ? kGithubAccepts : kGithubRefuses;
  };
}

TEST_F(Validation, GivesEachStatusAndHidesNothing) {
  plant("tree/a");
  const std::string live = plant("tree/b");
  serve(github_accepting(live, plant("tree/c")));
  dir_.write("tree/d", random_.private_key());
  const Ending ending = validate("--events");
  EXPECT_EQ(ending.status, 1);
  EXPECT_EQ(field(ending), Texts({"inactive", "active", "unknown", "unchecked"}));
  EXPECT_EQ(field(ending, "reason"),
            Texts({"", "", "a failure of the server (HTTP 502)", "there is no check for this rule"}));
  EXPECT_TRUE(holds(ending.out, R"("validation":{"status":"active","issuer":"github","host":")" + mock_->authority() +
                                    R"(","identity":"octo-ci","scopes":["repo","gist"]})"));
  EXPECT_TRUE(holds(ending.out, R"("status":"complete")"));
  EXPECT_TRUE(holds(ending.out, R"("validation":{"active":1,"unknown":1,"unchecked":1,"inactive":1})"));
  EXPECT_TRUE(ending.err.starts_with("1 secret still active")) << ending.err;
  EXPECT_TRUE(holds(ending.err, "of octo-ci in tree/b:1\n    revoke: https://github.com/settings/tokens\n"));
  for (const MockRequest& request : mock_->requests()) EXPECT_EQ(request.method + request.target, "GET/user");

  dir_.write("report", ending.out);
  EXPECT_EQ(run("uscan --from-report report --events").out, ending.out);
}

TEST_F(Validation, ShowsInTextAndSarifWithWhereToRevoke) {
  serve(github_accepting(plant("tree/a")));
  const std::string text = validate("--format text").out;
  EXPECT_TRUE(holds(text, "= active at " + mock_->authority() + " as octo-ci (repo, gist)\n"));
  EXPECT_TRUE(holds(text, "= revoke: https://github.com/settings/tokens\n"));
  const nlohmann::json sarif = nlohmann::json::parse(validate("--format sarif").out)["runs"][0];
  EXPECT_EQ(sarif["results"][0]["properties"]["validation"]["status"], "active");
  EXPECT_TRUE(holds(sarif["tool"]["driver"]["rules"][0]["help"].dump(), "https://github.com/settings/tokens"));
  EXPECT_TRUE(holds(run("uscan --list-rules --enable-rule github-pat").out,
                    R"("issuer":"github","revoke":"https://github.com/settings/tokens"})"));
}

TEST_F(Validation, OnlyActiveSuppressesTheRestAndAnUnknownIsIncomplete) {
  const std::string live = plant("tree/a");
  const std::string other = plant("tree/b");
  dir_.write("tree/c", random_.private_key());
  serve(github_accepting(live));
  const Ending one = validate("--only-active");
  EXPECT_EQ(field(one), Texts({"active"}));
  EXPECT_TRUE(holds(one.err, "2 suppressed"));
  serve(kGithubRefuses);
  EXPECT_EQ(validate("--only-active").status, 0);
  serve(github_accepting("none", other));
  const Ending unknown = validate("--only-active --events");
  EXPECT_EQ(unknown.status, 3);
  EXPECT_TRUE(holds(unknown.out, R"("type":"error","path":"tree/b","reason":"network")"));
  EXPECT_TRUE(holds(unknown.out, R"("status":"incomplete")"));
}

TEST_F(Validation, AsksNothingAboutWhatIsSuppressedOrNotNamed) {
  serve(kGithubAccepts);
  plant("tree/accepted");
  run("uscan tree -o baseline");
  plant("tree/tests/a");
  dir_.write("tree/marked", random_.github_token() + " # uscan:allow\n");
  EXPECT_EQ(validate("--baseline baseline --skip-context test").status, 0);
  EXPECT_EQ(field(validate("--issuer slack")), Texts({"unchecked", "unchecked"}));
  EXPECT_EQ(requests(), 0U);
}

TEST_F(Validation, AnIssuerWithNoPublicHostNeedsItsUrl) {
  serve(kGithubAccepts);
  dir_.write("tree/a", "GITEA_TOKEN=" + hex(40) + "\nGITEA_URL=" + mock_->url() + "\n");
  EXPECT_TRUE(holds(field(validate(), "reason").at(0), "--issuer-url gitea=URL"));
  EXPECT_EQ(requests(), 0U);
  for (const std::string path : {"/git", "/git/", "/git/api/v1"}) {
    EXPECT_EQ(field(validate("--issuer-url gitea=" + mock_->url(path))), Texts({"active"}));
    EXPECT_EQ(mock_->requests().back().target, "/git/api/v1/user");
  }
}

TEST_F(Validation, AKeyPairIsOneSignedRequestWhereverItStands) {
  serve(MockReply{200, "<GetCallerIdentityResponse><Arn>arn:aws:iam::1:user/ci</Arn></GetCallerIdentityResponse>"});
  const KeyPair key = key_pair();
  dir_.write("tree/a.ini", key.id_line() + key.secret_line());
  dir_.write("tree/b.yaml", "one: " + encode_base64(key.id) + "\ntwo: " + encode_base64(key.secret_line()) + "\n");
  const Ending ending = validate();
  EXPECT_EQ(field(ending, "identity"), Texts(4, "arn:aws:iam::1:user/ci")) << ending.out;
  ASSERT_EQ(requests(), 1U);
  const MockRequest request = mock_->requests().front();
  EXPECT_EQ(request.body, "Action=GetCallerIdentity&Version=2011-06-15");
  EXPECT_TRUE(request.header("authorization").starts_with("AWS4-HMAC-SHA256 Credential=" + key.id + "/"));

  run("cd tree && git init -q && git add . && git -c user.name=t -c user.email=t@example.com commit -qm m");
  EXPECT_EQ(field(validate("--git-history")), Texts(4, "active"));
}

TEST_F(Validation, HalfACredentialIsUnchecked) {
  serve(MockReply{403, "<Error><Code>InvalidClientTokenId</Code></Error>"});
  const KeyPair temporary = key_pair("ASIA");
  dir_.write("tree/a", key_pair().id_line());
  dir_.write("tree/b", temporary.id_line() + temporary.secret_line());
  EXPECT_EQ(field(validate(), "reason"),
            Texts({"no secret stands near it", "no session token stands near it", "no session token stands near it"}));
  const std::string token = random_.text(400);
  dir_.write("tree/b", temporary.id_line() + temporary.secret_line() + "aws_session_token = " + token + "\n");
  EXPECT_EQ(field(validate()), Texts({"unchecked", "inactive", "inactive", "inactive"}));
  ASSERT_EQ(requests(), 1U);
  EXPECT_EQ(mock_->requests().front().header("x-amz-security-token"), token);
}

TEST_F(Validation, AnOutageCostsOneTimeoutAndSparesOtherHosts) {
  serve(kNoReply);
  const MockServer gitea([](const MockRequest& /*request*/) { return kGithubAccepts; });
  plant("tree/a", 200);
  dir_.write("tree/b", "GITEA_TOKEN=" + hex(40) + "\n");
  Texts wanted(200, "unknown");
  wanted.emplace_back("active");
  EXPECT_EQ(field(validate("--validate-timeout 2 --issuer-url gitea=" + gitea.url())), wanted);
  EXPECT_LE(requests(), 16U) << "those in flight when the first timed out";
}

TEST_F(Validation, OneRequestThatHangsIsNoOutage) {
  const std::string hanging = plant("tree/a");
  plant("tree/b", 12);
  serve([hanging](const MockRequest& request) {
    return request.header("authorization").ends_with(hanging) ? kNoReply : kGithubAccepts;
  });
  Texts wanted(13, "active");
  wanted.front() = "unknown";
  EXPECT_EQ(field(validate("-j 1 --validate-timeout 2 --validate-rate 5")), wanted);
}

TEST_F(Validation, KeepsToThePace) {
  serve(kGithubRefuses);
  plant("tree/a", 11);
  const auto started = std::chrono::steady_clock::now();
  validate("--validate-rate 20");
  EXPECT_GE(std::chrono::steady_clock::now() - started, std::chrono::milliseconds(500));
  EXPECT_EQ(requests(), 11U);
}

TEST_F(Validation, ASignalEndsTheWaitAndLosesNoFinding) {
  serve(kNoReply);
  plant("tree/a", 40);
  Job job(dir_.path(), "exec " + command("--validate-timeout 200"));
  for (int waited = 0; requests() < 16 && waited < 6000; ++waited)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  job.send(SIGTERM);
  const Ending ending = job.finish();
  EXPECT_EQ(ending.status, -SIGTERM);
  EXPECT_EQ(field(ending), Texts(40, "unknown"));
}

TEST_F(Validation, RefusesFlagsThatMakeNoSense) {
  dir_.write("tree/a", "");
  expect_refused("uscan tree --only-active", "--only-active needs --validate");
  expect_refused("uscan tree --issuer github", "--issuer needs --validate");
  expect_refused("uscan tree --validate-dry-run --issuer githib", "did you mean 'github'?");
  expect_refused("uscan tree --validate-dry-run --issuer-url http://127.0.0.1/", "expected NAME=URL");
  expect_refused("uscan tree --validate-dry-run --issuer-url gitea=ftp://127.0.0.1", "expected an http or https URL");
  expect_refused("uscan tree --validate-dry-run --skip-aws-account 12", "12 digits");
  const std::string password = random_.password();
  const Ending ending = run("uscan tree --validate-dry-run --issuer-url gitea=https://me:" + password + "@127.0.0.1");
  EXPECT_EQ(ending.status, 2);
  EXPECT_FALSE(holds(ending.err, password));
}

}  // namespace
}  // namespace uscan::testing
