#include "uscan/issuers/credential.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/fixtures.h"
#include "uscan/issuers/catalogue.h"

namespace uscan::issuers {
namespace {

class Pairing : public ::testing::Test {
 protected:
  Pairing() {
    for (int i = 0; i < 3; ++i) {
      ids_.push_back("AKIA" + random_.text(16, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"));
      secrets_.push_back(random_.text(40));
    }
  }

  Result<Credential> around(const std::string& text, const std::string& value, const std::string& rule_id) const {
    const rules::Rule rule{.id = rule_id};
    const size_t at = text.find(value);
    const model::Finding finding{
        .rule = &rule, .secret = value, .surroundings = {text.substr(0, at), text.substr(at + value.size())}};
    return assemble(*std::ranges::find_if(*checks_, [&](const Check& check) { return applies_to(check, finding); }),
                    finding);
  }

  // Three records in a layout where % stands for the id and $ for the secret.
  std::string records(std::string_view layout) const {
    std::string text;
    for (size_t i = 0; i < ids_.size(); ++i) {
      for (const char c : layout) {
        if (c == '%' || c == '$') {
          text += c == '%' ? ids_[i] : secrets_[i];
        } else {
          text += c;
        }
      }
    }
    return text;
  }

  testing::Random random_;
  const Result<std::vector<Check>> checks_ = load_checks();
  std::vector<std::string> ids_;
  std::vector<std::string> secrets_;
};

TEST_F(Pairing, EachHalfFindsItsOwnInEveryLayout) {
  for (const std::string_view layout :
       {"[p]\nid = %\nkey = $\n", "[p]\nkey = $\nregion = x\nid = %\n\n", "ID=%\nKEY=$\n", "KEY=$\r\nID=%\r\n",
        "ci,%,$\n", R"({"id":"%","key":"$"},)", R"({"key":"$","a long name between the two":1,"id":"%"},)",
        "- id: %\n  name: x\n  key: $\n", "%:$ "}) {
    const std::string text = records(layout);
    for (size_t i = 0; i < ids_.size(); ++i) {
      const std::map<std::string, std::string> pair = {{"key_id", ids_[i]}, {"secret", secrets_[i]}};
      for (const Result<Credential>& found :
           {around(text, ids_[i], "aws-access-token"), around(text, secrets_[i], "aws-secret-access-key")}) {
        ASSERT_TRUE(found) << layout;
        EXPECT_EQ(found->values, pair) << layout << i;
      }
    }
  }
}

TEST_F(Pairing, TwoCandidatesThatFitAlikeLeaveADoubt) {
  EXPECT_TRUE(
      around(ids_[0] + " " + ids_[1] + " " + secrets_[0], secrets_[0], "aws-secret-access-key")->may_be_mispaired);
  EXPECT_FALSE(around(records("ID=%\nKEY=$\n"), secrets_[1], "aws-secret-access-key")->may_be_mispaired);
}

TEST_F(Pairing, ACommitIdOrAFarValueIsNoPartner) {
  EXPECT_FALSE(around(ids_[0] + " " + random_.text(40, "0123456789abcdef"), ids_[0], "aws-access-token"));
  EXPECT_FALSE(around(ids_[0] + testing::repeat("\nx", 40) + " " + secrets_[0], ids_[0], "aws-access-token"));
}

TEST_F(Pairing, ThePartsOfAUrlAreFound) {
  const std::string secret = random_.text(27);
  const Result<Credential> found =
      around("URL=cloudinary://123456789012345:" + secret + "@acme\n", secret, "cloudinary-url");
  ASSERT_TRUE(found);
  EXPECT_EQ(found->values.at("key_id") + " " + found->values.at("cloud_name"), "123456789012345 acme");
}

TEST_F(Pairing, WhatCouldBreakOutOfARequestIsNotSent) {
  for (const std::string value : {"a\r\nHost: b", "a\",\"b", "a/../b"})
    EXPECT_FALSE(around(value, value, "github-pat"));
}

TEST(AwsAccount, IsReadFromTheKeyId) {
  const auto account_of = [](const std::string& digits) { return aws_account_of("ASIA" + digits + "AAAAAAA"); };
  EXPECT_EQ(account_of("Y34FZKBOK"), "609629065308");
  EXPECT_EQ(account_of("QAAAAAAAQ"), "000000000001");
  EXPECT_EQ(account_of("IAAAAAAAA"), std::nullopt);
}

}  // namespace
}  // namespace uscan::issuers
