#include <gtest/gtest.h>

#include "samples.h"
#include "support/fixtures.h"
#include "uscan/detect/password_detector.h"

namespace uscan::detect::passwords {
namespace {

TEST(PasswordLimits, FewLiteralsAreSoughtAnywhere) {
  size_t count = 0;
  size_t shortest = 0;
  for (const Literal& literal : PasswordDetector::literals()) {
    if (literal.place != Place::anywhere) continue;
    ++count;
    shortest += literal.text.size() == kMinLiteralSize ? 1 : 0;
  }
  EXPECT_LE(count, 24U);
  EXPECT_LE(shortest, 4U);
}

TEST(PasswordLimits, AMatchStaysInsideTextThatIsCutAnywhere) {
  size_t count = 0;
  for (const Sample& sample : kPasswordPlaces) {
    const std::string whole = sample.with("Tulip!1987");
    for (size_t cut = 0; cut <= whole.size(); ++cut) {
      for (const std::string& text : {whole.substr(0, cut), whole.substr(cut)}) {
        for (const Match& match : matches_in(sample.path, text)) {
          ASSERT_TRUE(match.match_begin <= match.begin && match.begin < match.end && match.end <= text.size()) << text;
          ++count;
        }
      }
    }
  }
  EXPECT_GT(count, std::size(kPasswordPlaces));
}

TEST(PasswordLimits, EveryValueOfALongLineIsFound) {
  testing::Random random;
  const Sample member{"a.js", "{password:\"§\",next:t.password},"};
  Secrets values;
  std::string line;
  while (values.size() < 500) line += member.with(values.emplace_back(random.password()));
  EXPECT_EQ(secrets_in(member.path, line), values);
}

}  // namespace
}  // namespace uscan::detect::passwords
