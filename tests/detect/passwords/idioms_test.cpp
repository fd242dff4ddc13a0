#include <gtest/gtest.h>

#include "code_idioms.h"
#include "harmless_lines.h"
#include "roundabout_places.h"
#include "support/fixtures.h"
#include "tool_idioms.h"

namespace uscan::detect::passwords {
namespace {

void expect_found(std::span<const Sample> samples, const std::string& value) {
  for (const Sample& sample : samples) {
    EXPECT_EQ(secrets_in(sample.path, sample.with(value) + "\n"), Secrets{value}) << sample.path << ": " << sample.text;
  }
}

TEST(PasswordIdioms, HoldChosenPasswords) {
  for (const char* value : {"Maple#2021", "kestrel42"}) {
    expect_found(kCodeIdioms, value);
    expect_found(kToolIdioms, value);
    expect_found(kRoundaboutPlaces, value);
  }
}

TEST(PasswordIdioms, HoldGeneratedValues) {
  const std::string value = testing::Random().password();
  expect_found(kCodeIdioms, value);
  expect_found(kToolIdioms, value);
  expect_found(kLongValueIdioms, value);
  expect_found(kRoundaboutPlaces, value);
  expect_found(kRoundaboutKeyPlaces, value);
}

TEST(PasswordIdioms, HoldNothingWhenTheValueIsAReference) {
  for (const std::span<const Sample> samples : {std::span<const Sample>(kCodeIdioms),
                                                {kToolIdioms},
                                                {kLongValueIdioms},
                                                {kRoundaboutPlaces},
                                                {kRoundaboutKeyPlaces}}) {
    for (const Sample& sample : samples) {
      EXPECT_EQ(secrets_in(sample.path, sample.with("${DB_PASSWORD_2}")), Secrets{}) << sample.text;
    }
  }
}

TEST(PasswordIdioms, HarmlessLinesAreNotReported) {
  for (const Sample& sample : kHarmlessLines) {
    EXPECT_EQ(secrets_in(sample.path, sample.text), Secrets{}) << sample.path << ": " << sample.text;
  }
}

TEST(PasswordIdioms, APasswordThatRepeatsItsUserIsStock) {
  const Sample url{"ci.yml", "url: postgres://§:§@db/shop"};
  EXPECT_EQ(secrets_in(url.path, url.with("tulip")), Secrets{});
  EXPECT_EQ(secrets_in(url.path, url.with("tulip"), rules::Confidence::low), Secrets{"tulip"});
}

}  // namespace
}  // namespace uscan::detect::passwords
