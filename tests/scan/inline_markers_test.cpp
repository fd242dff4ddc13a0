#include "uscan/scan/inline_markers.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "support/fixtures.h"

namespace uscan::scan {
namespace {

using detect::kMaxContextDistance;

constexpr std::string_view kThisLine = "gitleaks:allow";
constexpr std::string_view kNextLine = "uscan:allow-next-line";

bool is_covered_by_definition(std::string_view text, const detect::Match& match) {
  const auto is_marked = [&](std::string_view marker, ptrdiff_t lines_between) {
    for (size_t at = text.find(marker); at != std::string_view::npos; at = text.find(marker, at + 1)) {
      const bool is_before = at < match.begin;
      const bool is_in_reach = is_before ? match.begin - at <= kMaxContextDistance
                                         : lines_between == 0 && at + marker.size() <= match.end + kMaxContextDistance;
      const auto [from, to] = std::minmax(at, match.begin);
      if (is_in_reach && std::ranges::count(text.substr(from, to - from), '\n') == lines_between) return true;
    }
    return false;
  };
  return is_marked(kThisLine, 0) || is_marked(kNextLine, 1);
}

TEST(InlineMarkers, CoverWhatTheirDefinitionSaysOnRandomTexts) {
  testing::Random random;
  std::array<size_t, 2> verdicts{};
  for (int round = 0; round < 300; ++round) {
    std::string text;
    std::vector<detect::Match> matches;
    for (int piece = 0; piece < 30; ++piece) {
      const std::array<std::string, 6> pieces = {"secret",
                                                 "\n",
                                                 std::string(kThisLine),
                                                 std::string(kNextLine),
                                                 "allow",
                                                 std::string(random.below(2) * 8150 + random.below(60), ' ')};
      const size_t choice = random.below(pieces.size());
      if (choice == 0) matches.push_back({.begin = text.size(), .end = text.size() + pieces[0].size()});
      text += pieces[choice];
    }
    InlineMarkers markers(text);
    for (const detect::Match& match : matches) {
      const bool is_covered = markers.cover(match);
      ASSERT_EQ(is_covered, is_covered_by_definition(text, match)) << "round " << round << ", at " << match.begin;
      ++verdicts[is_covered ? 1 : 0];
    }
  }
  EXPECT_GT(std::ranges::min(verdicts), 200U);
}

}  // namespace
}  // namespace uscan::scan
