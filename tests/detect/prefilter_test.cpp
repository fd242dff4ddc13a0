#include "uscan/detect/prefilter.h"

#include <gtest/gtest.h>
#include <sys/mman.h>

#include <algorithm>
#include <deque>

#include "support/fixtures.h"
#include "uscan/base/ascii.h"
#include "uscan/detect/survey.h"

namespace uscan::detect {
namespace {

using testing::Random;

bool is_in(std::string_view set, char c) { return set.find(c) != std::string_view::npos; }

// The header's definitions, one byte at a time.
class PlainPrefilter {
 public:
  PlainPrefilter(std::span<const Literal> literals, std::string_view text) : text_(text) {
    for (uint32_t at = 0; at < text.size(); ++at) {
      const uint32_t run = at > 0 && is_in_run(text[at - 1]) ? 0 : count(at, is_in_run);
      if (run >= kMinRunSize) found.runs.push_back({at, at + run});
      if (run >= kMinRunSize || follows_opener(at)) values_.push_back(at);
      if ((text[at] == '%' && is_hex(byte(at + 1)) && is_hex(byte(at + 2))) ||
          (text[at] == '\\' && is_in("uUxnrt0123/\"_", byte(at + 1)))) {
        found.escapes.push_back(at);
      }
    }
    for (uint32_t at = 0; at < text.size(); ++at) {
      for (uint32_t index = 0; index < literals.size(); ++index) {
        if (occurs(literals[index], at) && is_place(literals[index].place, at)) found.hits.push_back({at, index});
      }
    }
  }

  Candidates found;

 private:
  static bool is_in_run(char c) { return is_alnum(c) || c == '+' || c == '/'; }
  char byte(size_t at) const { return at < text_.size() ? text_[at] : '\n'; }

  uint32_t count(size_t from, bool (*is_member)(char)) const {
    return std::find_if_not(text_.begin() + from, text_.end(), is_member) - (text_.begin() + from);
  }

  bool follows_opener(size_t at) const {
    size_t opener = at - 1;
    while (is_blank(byte(opener))) --opener;
    if (!is_in("\"'`=:>", byte(opener)) || byte(opener - 1) == '-') return false;
    const size_t size = count(at, is_token_char);
    if (size < kMinValueSize) return false;
    return opener == at - 1 || size >= 64 || !is_in("()[,;", byte(at + size));
  }

  bool occurs(const Literal& literal, size_t at) const {
    if ((text_[at] | 0x20) != (literal.text[0] | 0x20)) return false;
    const std::string_view here = text_.substr(at, literal.text.size());
    return literal.ignore_case ? equal_ignoring_case(here, literal.text) : here == literal.text;
  }

  bool is_place(Place place, size_t at) const {
    if (place == Place::anywhere) return true;
    if (place == Place::token_start) return !is_word(byte(at - 1)) && count(at, is_token_char) >= kMinTokenSize;
    const auto value = std::ranges::upper_bound(values_, at);
    return value != values_.end() && *value - at <= kMaxNameDistance && !is_in(text_.substr(at, *value - at), '\n');
  }

  std::string_view text_;
  std::vector<uint32_t> values_;
};

std::vector<SimdLevel> usable_levels() {
#ifdef __aarch64__
  return {SimdLevel::portable, SimdLevel::neon};
#else
  std::vector<SimdLevel> levels = {SimdLevel::portable, SimdLevel::avx2, SimdLevel::avx512, SimdLevel::avx512_vbmi};
  std::erase_if(levels, [](SimdLevel level) { return level > best_simd_level(); });
  return levels;
#endif
}

std::string random_text(Random& random, std::span<const Literal> literals, size_t size) {
  std::string text;
  while (text.size() < size) {
    switch (random.below(6)) {
      case 0:
        text += literals[random.below(literals.size())].text;
        break;
      case 1:
        text += lowered(literals[random.below(literals.size())].text);
        break;
      case 2:
        text += random.text(random.below(random.below(20) == 0 ? 90 : 30));
        break;
      case 3:
        text += random.below(9) == 0 ? std::string(random.below(80), ' ') : random.bytes(random.below(3));
        break;
      default:
        text += random.text(1 + random.below(3), "\"'`==::>-   \t\n(),;%\\_/+.");
    }
  }
  text.resize(size);
  return text;
}

// `words` owns their text.
std::vector<Literal> random_literals(Random& random, size_t count, std::deque<std::string>& words) {
  std::vector<Literal> literals;
  for (; count > 0; --count) {
    words.push_back(random.text(kMinLiteralSize + random.below(8), "abcpqrABC01_-= \xc3\xa9"));
    if (words.back().starts_with("  ")) words.back()[0] = 'a';
    literals.push_back({words.back(), random.below(2) == 0, static_cast<Place>(random.below(3))});
  }
  return literals;
}

TEST(Prefilter, EveryKernelAgreesWithThePlainDefinition) {
  size_t hits = 0;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    Random random(seed);
    std::deque<std::string> words;
    const std::vector<Literal> literals = random_literals(random, 1 + random.below(seed % 10 == 0 ? 200 : 30), words);
    const size_t size = seed % 3 == 0 ? 4096 + random.below(140) : random.below(seed % 3 == 1 ? 300 : 13'000);
    const std::string text = random_text(random, literals, size);
    const Candidates expected = PlainPrefilter(literals, text).found;
    hits += expected.hits.size();
    for (const SimdLevel level : usable_levels()) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", level " + std::to_string(static_cast<int>(level)));
      Candidates found;
      const Prefilter prefilter(literals, level);
      ASSERT_EQ(prefilter.level(), level);
      prefilter.find(text, found);
      ASSERT_EQ(found.runs, expected.runs);
      ASSERT_EQ(found.escapes, expected.escapes);
      ASSERT_EQ(found.hits, expected.hits);
    }
  }
  EXPECT_GT(hits, 3000);
}

#ifdef __aarch64__
TEST(Prefilter, NeonRunsOnArm64) {
  const std::vector<Literal> literals = {{"abc"}};
  const Prefilter prefilter(literals);
  EXPECT_EQ(name_of(prefilter.level()), "neon");
  Candidates found;
  prefilter.find("an abc", found);
  EXPECT_EQ(found.hits, (std::vector<Hit>{{3, 0}}));
}
#endif

TEST(Prefilter, AHitAtEveryByteFits) {
  const std::vector<Literal> literals = {{"%%%"}};
  for (const SimdLevel level : usable_levels()) {
    Candidates found;
    Prefilter(literals, level).find(std::string(10'000, '%'), found);
    EXPECT_EQ(found.hits.size(), 9998);
  }
}

TEST(Prefilter, ReadsNothingPastTheText) {
  constexpr size_t kSize = size_t{64} << 10;
  auto* memory = static_cast<char*>(::mmap(nullptr, 2 * kSize, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_EQ(::mprotect(memory, kSize, PROT_READ | PROT_WRITE), 0);
  std::fill_n(memory, kSize, 'a');
  const std::vector<Literal> literals = {{"aaa"}};
  for (const SimdLevel level : usable_levels()) {
    const Prefilter prefilter(literals, level);
    Candidates found;
    for (size_t size = 4090; size < 4240; ++size) {
      prefilter.find({memory + kSize - size, size}, found);
      ASSERT_EQ(found.hits.size(), size - 2);
    }
  }
  ::munmap(memory, 2 * kSize);
}

void expect_as_prefilter(const Survey& survey, const Prefilter& prefilter, std::string_view part) {
  ASSERT_TRUE(survey.holds(part));
  Candidates expected;
  Candidates found;
  prefilter.find(part, expected);
  survey.find(part, found);
  EXPECT_EQ(found.hits, expected.hits);
  EXPECT_EQ(found.runs, expected.runs);
  EXPECT_EQ(found.escapes, expected.escapes);
}

TEST(Survey, OfEachVersionFindsWhatThePrefilterWould) {
  size_t taken_over = 0;
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    std::deque<std::string> words;
    const std::vector<Literal> literals = random_literals(random, 20, words);
    const Prefilter prefilter(literals);
    std::deque<std::string> versions = {random_text(random, literals, 9000)};
    Survey survey(prefilter, versions.back());
    while (versions.size() < 5) {
      const std::string& base = versions.back();
      std::string& text = versions.emplace_back();
      std::vector<Copy> copies;
      while (text.size() < 9000) {
        text += random_text(random, literals, random.below(3) * random.below(40));
        const size_t from = random.below(base.size());
        const std::string copied = base.substr(from, random.below(3000));
        copies.push_back({.to = text.size(), .from = from, .size = copied.size()});
        text += copied;
      }
      survey = Survey(prefilter, text, &survey, copies);
      taken_over += survey.bytes_taken_over();
      expect_as_prefilter(survey, prefilter, text);
      expect_as_prefilter(survey, prefilter, std::string_view(text).substr(random.below(4000), random.below(6000)));
      EXPECT_FALSE(survey.holds(base));
    }
  }
  EXPECT_GT(taken_over, 300'000);
}

TEST(Survey, FindsALiteralThatSpansLinesAcrossASeam) {
  const std::vector<Literal> literals = {{"ab\ncd"}};
  const Prefilter prefilter(literals);
  const std::string base = "\n" + std::string(500, ' ') + "ab\n";
  const std::string text = base + "cd";
  const Survey of_base(prefilter, base);
  const Copy copy{.to = 0, .from = 0, .size = base.size()};
  Candidates found;
  Survey(prefilter, text, &of_base, {&copy, 1}).find(text, found);
  EXPECT_EQ(found.hits, (std::vector<Hit>{{501, 0}}));
}

}  // namespace
}  // namespace uscan::detect
