#include <algorithm>

#include "finders.h"
#include "lexer.h"

// Lines of services and network devices, where a password is known by the words before it.
namespace uscan::detect::passwords {
namespace {

// The word after `count` others, not counting options and Cisco's one-digit types.
void offer_after(Search& search, size_t at, size_t count, Footing footing) {
  constexpr int kMostWords = 8;
  const Haystack& text = search.text;
  size_t next = at;
  for (int words = 0; words < kMostWords; ++words) {
    const auto word = read_word(text, text.skip(next, kBlanks));
    if (!word) return;
    next = word->next;
    if (words > 0 && (word->span.size() == 1 || text.has(word->span.begin, "--"))) continue;
    if (count-- == 0) return search.offer({{at, at}, word->span, Promise::password, footing});
  }
}

}  // namespace

void find_setting_line(Search& search, size_t at) {
  const Haystack& text = search.text;
  const auto line =
      std::ranges::find_if(kSettingLines, [&](const SettingLine& each) { return text.has(at, each.phrase); });
  if (line == kSettingLines.end() || !text.starts_line(text.skip_back(at, kNameChars))) return;
  if (line->extension.empty() || search.file.has_extension({line->extension}))
    offer_after(search, at, line->position, line->footing);
}

// user NAME on >PASSWORD
void find_redis_user(Search& search, size_t at) {
  const Haystack& text = search.text;
  if (!text.line_before(at).starts_with("user ")) return;
  if (const auto value = read_bare(text, at + 5, kSpaces)) search.offer({{at, at}, value->span});
}

}  // namespace uscan::detect::passwords
