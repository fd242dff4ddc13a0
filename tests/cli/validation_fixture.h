#pragma once

#include <nlohmann/json.hpp>

#include "shell.h"
#include "support/mock_server.h"
#include "uscan/base/fields.h"

namespace uscan::testing {

inline const MockReply kGithubAccepts{200, R"({"login":"octo-ci"})", {{"X-OAuth-Scopes", "repo, gist"}}};
inline const MockReply kGithubRefuses{401, R"({"message":"Bad credentials"})"};
inline const MockReply kNoReply{.status = 0, .ending = MockReply::Ending::stall};

struct KeyPair {
  std::string id;
  std::string secret;

  std::string id_line() const { return "aws_access_key_id = " + id + "\n"; }
  std::string secret_line() const { return "aws_secret_access_key = " + secret + "\n"; }
};

// Runs --validate in a network that has only loopback, with one mock in the place of every issuer that the tests use.
class ValidationTest : public CliTest {
 protected:
  using Texts = std::vector<std::string>;

  void SetUp() override { USCAN_REQUIRE_PRIVATE_NETWORK(); }

  void serve(MockServer::Handler handler, MockServer::Security security = MockServer::Security::plain) {
    mock_.reset();
    mock_.emplace(std::move(handler), security);
  }
  void serve(const MockReply& reply) {
    serve([reply](const MockRequest& /*request*/) { return reply; });
  }

  // Scans "tree".
  std::string command(const std::string& flags = "") const {
    std::string line = "uscan tree --validate --sort " + flags;
    for (const std::string issuer :
         {"github", "gitlab", "slack", "aws", "vault", "telegram", "twilio", "algolia", "datadog"})
      line += " --issuer-url " + issuer + "=" + mock_->url();
    return line;
  }
  Ending validate(const std::string& flags = "") const { return run(command(flags)); }

  // That field of the validation of each finding.
  static Texts field(const Ending& ending, const std::string& name = "status") {
    Texts values;
    for (const std::string_view line : split(ending.out, '\n')) {
      const nlohmann::json event = nlohmann::json::parse(line);
      if (event["type"] == "finding") values.push_back(event.at("validation").value(name, ""));
    }
    return values;
  }

  // Of a tree with one finding, when its issuer answers so.
  std::string status_after(const MockReply& reply) {
    serve(reply);
    const Ending ending = validate();
    EXPECT_EQ(ending.status, 1) << ending.err;
    return field(ending).at(0);
  }

  size_t requests() const { return mock_->requests().size(); }
  std::string hex(size_t size) { return random_.text(size, "0123456789abcdef"); }
  KeyPair key_pair(const std::string& start = "AKIA") {
    return {start + random_.text(20 - start.size(), "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"), random_.text(40)};
  }
  std::string slack_token() {
    return "xoxb-" + random_.text(12, "123456789") + "-" + random_.text(13, "123456789") + "-" + random_.text(24);
  }

  std::optional<MockServer> mock_;
};

}  // namespace uscan::testing
