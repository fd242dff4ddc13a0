#include <gtest/gtest.h>

#include "rig.h"
#include "support/fixtures.h"
#include "uscan/detect/example_template.h"
#include "uscan/detect/place_examples.h"

namespace uscan::detect::passwords {
namespace {

using Holds = PlaceExample::Holds;

void expect_secrets(const PlaceExample& example, const std::string& value, const Secrets& wanted) {
  const std::string text = Sample{example.path, expand_example(example.text).text}.with(value) + "\n";
  EXPECT_EQ(secrets_in(example.path, text), wanted) << example.path << ": " << text;
}

TEST(DetectorTables, EveryRowPassesItsExamples) {
  const std::string generated = testing::Random().text(32, testing::kBase62);
  const std::string chosen = "Tulip!1987";
  ASSERT_GT(place_examples().size(), 200U);
  for (const PlaceExample& example : place_examples()) {
    expect_secrets(example, generated, example.holds == Holds::nothing ? Secrets{} : Secrets{generated});
    if (example.holds == Holds::any_password) expect_secrets(example, chosen, {chosen});
    expect_secrets(example, "${DB_PASSWORD_2}", {});
  }
}

}  // namespace
}  // namespace uscan::detect::passwords
