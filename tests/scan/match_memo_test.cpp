#include "uscan/scan/match_memo.h"

#include <gtest/gtest.h>

#include "support/random_edits.h"

namespace uscan::scan {
namespace {

using detect::kLeftContext;
using detect::kRightContext;
using Lines = std::vector<std::string>;

const std::string kPath = "app/settings.py";

class Memo : public ::testing::Test {
 protected:
  static void describe(const detect::Match& match, size_t offset, Lines& lines) {
    lines.push_back(match.rule->id + " " + match.secret + " " + std::to_string(offset + match.begin) + " " +
                    std::to_string(offset + match.end) + " " + std::to_string(offset + match.match_begin) + " " +
                    std::string(name_of(match.confidence)));
  }

  Lines search_whole(std::string_view text) {
    Lines lines;
    for (const detect::Match& match : scanner.scan({text, kPath})) describe(match, 0, lines);
    return lines;
  }

  Lines search(MatchMemo& memo, std::string_view text, size_t chunk_size = SIZE_MAX / 2,
               detect::Text like = {"", kPath}) {
    Lines lines;
    for (size_t begin = 0; begin < text.size(); begin += chunk_size) {
      const size_t left = std::min(begin, kLeftContext);
      like.bytes = text.substr(begin - left, left + chunk_size + kRightContext);
      const Chunk chunk{like.bytes, left, std::min(left + chunk_size, like.bytes.size()), {.offset = begin}};
      for (const detect::Match& match : memo.search(scanner, like, chunk)) {
        if (match.begin >= chunk.own_begin && match.begin < chunk.own_end) describe(match, begin - left, lines);
      }
    }
    return lines;
  }

  const rules::RuleSet rules = testing::RandomEdits::rules();
  const detect::Engine engine = std::move(*detect::Engine::create(rules, {}));
  detect::Scanner scanner{engine};
};

TEST_F(Memo, GivesTheMatchesOfAWholeSearchThroughRandomEdits) {
  uint64_t spared = 0;
  uint64_t total = 0;
  size_t changed_far = 0;
  for (uint64_t seed = 1; seed <= 8; ++seed) {
    testing::RandomEdits edits(seed);
    std::string text = edits.first_version(250'000);
    MatchMemo memo(kPath, text);
    Lines found = search(memo, text);
    for (int version = 0; version < 80; ++version) {
      const auto [at, size, added] = edits.edit_of(text);
      const size_t resumed = std::min(at + size, text.size());
      std::string edited = text.substr(0, at) + added + text.substr(resumed);
      MatchMemo next(kPath, edited);
      next.take_over(memo, 0, 0, at);
      next.take_over(memo, resumed, at + added.size(), text.size() - resumed);
      const Lines before = std::exchange(found, search(next, edited, 50'000 + edits.random().below(300'000)));
      ASSERT_EQ(found, search_whole(edited)) << "seed " << seed << ", version " << version;
      changed_far += added == " beacon " && found.size() > before.size() ? 1 : 0;
      spared += next.bytes_settled();
      total += edited.size();
      memo = std::move(next);
      text = std::move(edited);
    }
  }
  EXPECT_GT(spared, total / 2);
  EXPECT_GT(changed_far, 10U);
}

TEST_F(Memo, AStretchThatMovesToAnEdgeLosesItsContext) {
  const std::string filler = testing::repeat(testing::kFiller, 2000);
  const std::string text = "beacon FAR123456789012\n" + filler + "FAR210987654321 beacon";
  MatchMemo memo(kPath, text);
  ASSERT_EQ(search(memo, text).size(), 2U);
  const std::string_view middle = std::string_view(text).substr(6, text.size() - 12);
  MatchMemo next(kPath, middle);
  next.take_over(memo, 6, 0, middle.size());
  EXPECT_EQ(search(next, middle), Lines{});
}

TEST_F(Memo, ForgetsWhatIsTooDenseToKeep) {
  testing::Random random;
  std::string text;
  for (int line = 0; line < 6000; ++line) text += random.github_token() + "\n";
  text += testing::repeat(testing::kFiller, 20000) + random.github_token();
  MatchMemo memo(kPath, text);
  const Lines expected = search_whole(text);
  EXPECT_TRUE(search(memo, text, 100'000) == expected);
  MatchMemo next(kPath, text);
  next.take_over(memo, 0, 0, text.size());
  EXPECT_TRUE(search(next, text, 100'000) == expected);
  EXPECT_GT(next.bytes_settled(), 0U);
  EXPECT_LT(next.bytes_settled(), text.size());
}

TEST_F(Memo, SparesNothingForAnotherPathOrOtherBytesOrFields) {
  const std::string text = testing::repeat(testing::kFiller, 2000);
  const std::string other = "!" + text.substr(1);
  const detect::Field field{.name = "a", .begin = 0, .end = 3};
  const detect::Text with_fields{.path = kPath, .fields = {&field, 1}};
  const auto spared = [&](const std::string& path, std::string_view bytes, const detect::Text& before,
                          const detect::Text& after) {
    MatchMemo memo(kPath, text);
    search(memo, text, SIZE_MAX / 2, before);
    MatchMemo next(path, text);
    next.take_over(memo, 0, 0, text.size());
    search(next, bytes, SIZE_MAX / 2, after);
    return next.bytes_settled();
  };
  const detect::Text plain{.path = kPath};
  EXPECT_EQ(spared(kPath, text, plain, plain), text.size());
  EXPECT_EQ(spared("b", text, plain, {.path = "b"}), 0U);
  EXPECT_EQ(spared(kPath, text, plain, {.path = "app/settings.py!member"}), 0U);
  EXPECT_EQ(spared(kPath, other, plain, plain), 0U);
  EXPECT_EQ(spared(kPath, text, plain, with_fields), 0U);
  EXPECT_EQ(spared(kPath, text, with_fields, plain), 0U);
}

}  // namespace
}  // namespace uscan::scan
