#include <gtest/gtest.h>

#include "rig.h"

// What the page does with this is tested in tests/browser.
namespace uscan::report {
namespace {

TEST(Html, NoTextEndsTheData) {
  Rig rig(Format::html);
  const std::string plain = rig.report({rig.finding("a", "value")});
  rig.rule().description = "<!--<script>";
  Finding hostile = rig.finding("</script>", "value");
  hostile.excerpt.before = "</SCRIPT>";
  hostile.commit = {.author = "<b>"};
  EXPECT_EQ(count_of("<", rig.report({hostile})), count_of("<", plain));
}

// A remote repository may bring rules of its own.
TEST(Html, WritesEachRuleOnceWhateverSetItIsFrom) {
  Rig rig(Format::html);
  const rules::Rule foreign{.id = "acme", .description = "Their key"};
  Finding theirs = rig.finding("c", "value");
  theirs.rule = &foreign;
  const std::string page = rig.report({rig.finding("a", "value"), rig.finding("b", "value"), theirs});
  EXPECT_EQ(count_of("Acme key", page), 1U);
  EXPECT_EQ(count_of("Their key", page), 1U);
  EXPECT_EQ(count_of("\n[0,", page), 2U);
  EXPECT_EQ(count_of("\n[1,", page), 1U);
}

}  // namespace
}  // namespace uscan::report
