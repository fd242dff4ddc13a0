#include <gtest/gtest.h>

#include "../engine_fixture.h"
#include "uscan/base/base64.h"
#include "uscan/detect/password_detector.h"

namespace uscan::detect::passwords {
namespace {

// The rule that reports `value` by default when a reader gives it that name; empty if none does.
std::string rule_for(const std::string& name, const std::string& value, RecordKind record = RecordKind::table_row) {
  static EngineFixture engine(rules::builtin_rules());
  const std::string text = "7," + value + ",x\n";
  const Field field{name, 2, 2 + value.size(), std::nullopt, record};
  for (const Match& match : engine.scanner().scan({text, "export", {&field, 1}})) {
    if (match.confidence >= rules::Confidence::medium && match.secret == value) return match.rule->id;
  }
  return "";
}

TEST(Fields, APasswordColumnMakesAPasswordOfNearlyAnything) {
  for (const char* value :
       {"tulip", "Tulip!1987", "Tulip1987.net", "k{3b}Zq(9x]", "19870412", "blue_heron", "Sunshine"}) {
    EXPECT_EQ(rule_for("login_password", value), "generic-password-literal") << value;
  }
}

TEST(Fields, HashesPlaceholdersAndFlagsAreNoPasswords) {
  for (const char* value : {"", "NULL", "true", "********", "changeme", "${DB_PASSWORD}", "<password>",
                            "/run/secrets/db", "!Zk3Yv9xQp2Lm8RtW4nBc7HsD1fGj6KaEZk3Yv9xQ",
                            "9f3c1a7e52b44d1e8a607c2e91b5d3f8", "pbkdf2_sha256$600000$c2FsdA$aGFzaA=="}) {
    EXPECT_EQ(rule_for("password", value), "") << value;
  }
}

TEST(Fields, TheRecordChoosesTheRule) {
  const std::string generated = std::string("Zk3Yv9xQp2Lm") + "8RtW4nBc7HsD";
  EXPECT_EQ(rule_for("Secret access key", generated), "aws-credentials-file");
  EXPECT_EQ(rule_for("x-api-key", generated, RecordKind::har_pair), "http-api-key-header");
  EXPECT_EQ(rule_for("JSESSIONID", generated, RecordKind::har_pair), "http-session-cookie");
  EXPECT_EQ(rule_for("db", encode_base64(generated), RecordKind::kubernetes_data), "kubernetes-secret-yaml");
  EXPECT_EQ(rule_for("db", generated, RecordKind::kubernetes_string_data), "kubernetes-secret-yaml");
}

TEST(Fields, TheSecretIsTheValueWithItsQuotingUndone) {
  EngineFixture engine(rules::builtin_rules());
  const Field field{"password", 1, 12, "Tulip\"1987"};
  const auto matches = engine.scanner().scan({"\"Tulip\"\"1987\"\n", "export", {&field, 1}});
  ASSERT_EQ(matches.size(), 1U);
  EXPECT_EQ(matches[0].secret, *field.unquoted);
  EXPECT_EQ(matches[0].end, field.end);
}

TEST(Fields, AFieldDisplacesAFindersReadingOfIt) {
  EngineFixture engine(rules::builtin_rules());
  const std::string text = std::string("password: ") + "Tulip!!1987\n";
  const Field field{"password", text.find('T'), text.size() - 1, "Tulip!1987"};
  const auto matches = engine.scanner().scan({text, "export", {&field, 1}});
  ASSERT_EQ(matches.size(), 1U);
  EXPECT_EQ(matches[0].secret, *field.unquoted);
}

TEST(Fields, ReadersCanTellWhichNamesMatter) {
  for (const char* name : {"password", "Login Password", "Secret access key", "api_token", "login_totp", "Mot de passe",
                           "Contraseña", "Пароль", "密码"}) {
    EXPECT_TRUE(may_hold_credential(name, RecordKind::table_row)) << name;
  }
  for (const char* name : {"", "username", "Access key ID", "key", "author"}) {
    EXPECT_FALSE(may_hold_credential(name, RecordKind::table_row)) << name;
  }
  EXPECT_TRUE(may_hold_credential("db", RecordKind::kubernetes_data));
  EXPECT_FALSE(may_hold_credential("username", RecordKind::kubernetes_data));
}

}  // namespace
}  // namespace uscan::detect::passwords
