#include <gtest/gtest.h>

#include "samples.h"
#include "support/fixtures.h"
#include "uscan/base/base64.h"

namespace uscan::detect::passwords {
namespace {

using testing::Random;

void expect_found(const Sample& sample, const std::string& value) {
  EXPECT_EQ(secrets_in(sample.path, sample.with(value)), Secrets{value}) << sample.path << ": " << sample.text;
}

TEST(PasswordPlaces, HoldGeneratedValues) {
  Random random;
  for (const Sample& sample : kPasswordPlaces) expect_found(sample, random.password());
  for (const Sample& sample : kKeyPlaces) expect_found(sample, random.password());
}

TEST(PasswordPlaces, HoldChosenPasswords) {
  for (const Sample& sample : kPasswordPlaces) expect_found(sample, "Tulip!1987");
}

TEST(PasswordPlaces, HoldNothingWhenTheValueIsOnlyNamed) {
  for (const char* gap : {"${DB_PASSWORD}", "$DB_PASSWORD", "{{vault_db}}", "<password>", "********", "changeme"}) {
    for (const Sample& sample : kPasswordPlaces) {
      EXPECT_EQ(secrets_in(sample.path, sample.with(gap)), Secrets{}) << sample.with(gap);
    }
  }
}

// What keeps findings independent of where a file is cut into chunks.
TEST(PasswordPlaces, NeedNothingFromFarAway) {
  Random random;
  const std::string far = testing::repeat(testing::kFiller, 10);
  for (const Sample& sample : kKeyPlaces) {
    const std::string value = random.password();
    const std::string text = "an \"open quote\n" + far + sample.with(value) + "\n" + far;
    EXPECT_EQ(secrets_in(sample.path, text), Secrets{value}) << sample.text;
  }
}

TEST(KubernetesSecret, EndsWithItsDocument) {
  const std::string inside = encode_base64("Tulip!1987");
  const std::string outside = encode_base64("Daisy!1988");
  const std::string text = "kind: ConfigMap\ndata:\n  a: " + outside + "\n---\ndata:\n  a: " + inside +
                           "\nkind: Secret\n---\ndata:\n  a: " + outside + "\n";
  EXPECT_EQ(secrets_in("a.yaml", text), Secrets{inside});
}

TEST(KubernetesSecret, MayBeAnItemOfAList) {
  const std::string value = encode_base64("Tulip!1987");
  const std::string text = "items:\r\n- data:\r\n    username: " + encode_base64("ann1987") + "\r\n    db: " + value +
                           "\r\n  kind: Secret\r\n- data:\r\n    db: " + value + "\r\n  kind: ConfigMap\r\n";
  EXPECT_EQ(secrets_in("a.yaml", text), Secrets{value});
}

TEST(ByteArray, IsAKeyOfLowConfidenceUnlessItCounts) {
  const Sample sample{"a.cs", "byte[] aesKey = { § };"};
  const std::string key = "0x3f, 0xa1, 0x07, 0xe2, 0x5b, 0x19, 0xc4, 0x70";
  EXPECT_EQ(secrets_in(sample.path, sample.with(key)), Secrets{});
  EXPECT_EQ(secrets_in(sample.path, sample.with(key), rules::Confidence::low), Secrets{key});
  EXPECT_EQ(secrets_in(sample.path, sample.with("1, 2, 3, 4, 5, 6, 7, 8"), rules::Confidence::low), Secrets{});
}

}  // namespace
}  // namespace uscan::detect::passwords
