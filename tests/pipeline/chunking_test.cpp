#include <array>

#include "scan_fixture.h"
#include "uscan/base/base64.h"
#include "uscan/base/unicode.h"
#include "uscan/rules/pattern.h"

namespace uscan::pipeline {
namespace {

using testing::kFiller;
using testing::repeat;

class Chunking : public ScanFixture {
 protected:
  void vary_settings(size_t round) {
    use_io_mode(round % kIoModes);
    options.tuning.chunk_size = round < kIoModes ? 4096 : 4096 + random.below(100'000);
    options.tuning.threads = 1 + random.below(4);
    options.tuning.io_depth = 1 + random.below(8);
  }

  std::string padding() {
    constexpr std::array<std::string_view, 6> kPieces = {kFiller, "é ", "密", "😀 ", "\r\n", " "};
    return repeat(kPieces[random.below(kPieces.size())], random.below(random.below(8) == 0 ? 600 : 20));
  }
};

// One regex over the whole file, and positions counted from its start.
void add_plain_findings(const std::string& path, std::string_view text, testing::RecordingSink& sink) {
  static const rules::Rule rule{.id = "github-pat"};
  static const auto pattern = rules::Pattern::compile(R"(\bghp_[0-9A-Za-z]{36}\b)");
  const auto position = [&](size_t offset) {
    const std::string_view before = text.substr(0, offset);
    const uint64_t lines = std::ranges::count(before, '\n');
    return model::Position{offset, lines + 1, count_code_points(before.substr(before.rfind('\n') + 1)) + 1};
  };
  std::array<std::string_view, 1> match;
  for (size_t at = 0; pattern->match(text, at, text.size(), rules::Pattern::Start::anywhere, match);) {
    const size_t begin = match[0].data() - text.data();
    at = begin + match[0].size();
    sink.found.push_back(
        {.rule = &rule, .file = path, .start = position(begin), .end = position(at), .secret = std::string(match[0])});
  }
}

TEST_F(Chunking, AnyChunkSizeOnAnyBackEndGivesTheFindingsOfOnePlainPass) {
  testing::RecordingSink plain;
  for (int file = 0; file < 6; ++file) {
    std::string text;
    for (const size_t size = random.below(150'000); text.size() < size;) {
      text += padding() + (random.below(9) == 0 ? "\xff\x80 " : " ") + random.github_token();
      text += random.below(5) == 0 ? random.text(1 + random.below(300)) + " " : " ";
    }
    add_plain_findings(scratch.write(std::to_string(file), text), text, plain);
  }
  ASSERT_GT(plain.found.size(), 200);
  for (size_t round = 0; round < 12; ++round) {
    vary_settings(round);
    run();
    ASSERT_EQ(sink->described(), plain.described()) << "round " << round;
  }
}

TEST_F(Chunking, SecretsThatNeedContextDoNotDependOnChunks) {
  std::string text;
  while (text.size() < 300'000) {
    const std::array secrets = {random.private_key(), "db_pass" + ("word = \"" + random.password() + '"'),
                                encode_base64(std::string(kFiller) + random.github_token() + "\n"),
                                random.github_token() + std::string(random.below(12'000), ' ') + "# uscan:allow"};
    text += padding() + "\n" + secrets[random.below(secrets.size())] + "\n";
  }
  scratch.write("settings.py", text);
  options.tuning.chunk_size = 4 << 20;
  run();
  const std::vector<std::string> whole = sink->described();
  ASSERT_GT(whole.size(), 80);
  for (size_t round = 0; round < 6; ++round) {
    vary_settings(round);
    run();
    ASSERT_EQ(sink->described(), whole) << "round " << round;
  }
}

std::string widened(std::string_view text, size_t width, bool big_endian) {
  std::string bytes;
  const auto add = [&](char32_t unit) {
    for (size_t at = 0; at < width; ++at) bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - at : at));
  };
  for (CodePoint point{}; !text.empty(); text.remove_prefix(point.length)) {
    point = first_code_point(text);
    const bool is_pair = width == 2 && point.value > 0xFFFF;
    if (is_pair) add(0xD800 + ((point.value - 0x10000) >> 10));
    add(is_pair ? 0xDC00 + (point.value & 0x3FF) : point.value);
  }
  return bytes;
}

TEST_F(Chunking, PositionsInWideTextAreThoseOfTheStoredBytes) {
  const std::string token = random.github_token();
  for (const size_t width : {2, 4}) {
    for (const size_t lines : {1, 4000}) {
      const std::string before = "\uFEFF" + repeat("a 😀 and a 密 on each line\r\n", lines) + "😀 ";
      scratch.write("wide", widened(before + token + "\n", width, lines > 1));
      vary_settings(width + lines);
      run();
      ASSERT_EQ(sink->found.size(), 1);
      const model::Finding& found = sink->found[0];
      EXPECT_EQ(found.start.offset, widened(before, width, false).size());
      EXPECT_EQ(found.end.offset - found.start.offset, width * token.size());
      EXPECT_EQ(std::pair(found.start.line, found.start.column), std::pair(lines + 1, uint64_t{3}));
      EXPECT_EQ(found.encodings, std::vector{width == 2 ? detect::Encoding::utf16 : detect::Encoding::utf32});
    }
  }
}

}  // namespace
}  // namespace uscan::pipeline
