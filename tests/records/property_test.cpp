#include "rig.h"
#include "uscan/records/cues.h"

namespace uscan::records {
namespace {

constexpr std::string_view kPieces[] = {
    "user,password\n",
    "ann,first-77\n",
    "\"",
    "'",
    "\\",
    "\n",
    "\r\n",
    ",",
    ";",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "\t",
    "INSERT INTO u (a, password) VALUES ",
    "INSERT INTO u VALUES ",
    "('a', 'b'),",
    "CREATE TABLE u (a, password);",
    "COPY u FROM stdin;\n",
    "a\tb\n",
    "\\.\n",
    "\nkind: Secret\n",
    "\ndata:\n  a: b25l\n",
    "\n---\n",
    "- ",
    "\"kind\":\"Secret\"",
    "\"data\":{\"a\":\"b25l\"}",
    "\"headers\":[{",
    "\"name\":\"token\",",
    "\"value\":\"a\",",
    "\n| user | password |\n|---|---|\n",
    "| a | b |\n",
    "<table><tr><td>user<td>password",
    "<tr><td>a<td>b",
    "</table>",
    "\npassword =: a\n",
};

TEST(Records, FieldsDoNotDependOnWhereTheTextIsCut) {
  size_t fields = 0;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    testing::Random random(seed);
    std::string text = seed % 2 == 0 ? "user,password\nann,first-77\n" : "{\"log\":";
    while (text.size() < 100'000) {
      text += kPieces[random.below(std::size(kPieces))];
      if (random.below(400) == 0) text += random.text(random.below(20'000), random.below(2) == 0 ? "ab" : " ");
    }
    const Named whole = placed_fields(text, "a.csv", text.size());
    for (const size_t size : {1 + random.below(500), 4096 + random.below(30'000)}) {
      ASSERT_EQ(placed_fields(text, "a.csv", size), whole) << "seed " << seed << ", pieces of " << size;
    }
    fields += whole.size();
  }
  EXPECT_GT(fields, 1000);
}

TEST(Records, EveryKernelFindsTheSameCues) {
  testing::Random random;
  std::string text;
  while (text.size() < 50'000)
    text += std::string(kPieces[random.below(std::size(kPieces))]) + random.bytes(random.below(99));
  const auto cues_by = [&](detect::SimdLevel level) {
    std::vector<CueHit> hits;
    for (auto hit = find_cue(text, 0, level); hit; hit = find_cue(text, hit->offset + 1, level)) hits.push_back(*hit);
    return hits;
  };
  const std::vector<CueHit> expected = cues_by(detect::SimdLevel::portable);
  EXPECT_GT(expected.size(), 100);
  for (const auto level : {detect::SimdLevel::avx2, detect::SimdLevel::avx512_vbmi}) {
    EXPECT_EQ(cues_by(std::min(level, detect::best_simd_level())), expected);
  }
}

TEST(Records, SourceCodeIsLeftToTheDetector) {
  const std::string statement = "INSERT INTO u (password) VALUES ('one');\n";
  EXPECT_EQ(fields_of("// " + statement, "a.c"), Named());
  EXPECT_EQ(fields_of(statement, "a.c"), Named({"password→one"}));
}

}  // namespace
}  // namespace uscan::records
