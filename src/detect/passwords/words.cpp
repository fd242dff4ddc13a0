#include "words.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace uscan::detect::passwords {
namespace {

// Searching the surroundings of a value is most of its cost, so it goes a block at a time.
using Block = char __attribute__((vector_size(16)));

constexpr char kCaseBit = 0x20;

char fold(char c) { return static_cast<char>(c | kCaseBit); }

// A byte of ones for each offset within a block at which `firsts` holds `first` and `lasts` holds `last`, once folded.
std::array<uint64_t, 2> find_pairs(const char* firsts, char first, const char* lasts, char last) {
  Block left;
  Block right;
  std::memcpy(&left, firsts, sizeof left);
  std::memcpy(&right, lasts, sizeof right);
  return std::bit_cast<std::array<uint64_t, 2>>(((left | kCaseBit) == first) & ((right | kCaseBit) == last));
}

}  // namespace

bool WordList::spells(std::string_view text) const {
  constexpr size_t kLongestText = 40;
  constexpr size_t kLongestWord = 14;
  if (text.size() > kLongestText) return false;
  uint64_t word_starts = 1;
  for (size_t at = 0; at < text.size(); ++at) {
    if ((word_starts >> at & 1) == 0) continue;
    for (size_t size = 1; size <= std::min(kLongestWord, text.size() - at); ++size) {
      if (has(text.substr(at, size))) word_starts |= uint64_t{1} << (at + size);
    }
  }
  return (word_starts >> text.size() & 1) != 0;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && !is_alpha(text.front())) text.remove_prefix(1);
  size_t size = 0;
  while (size < text.size() && is_upper(text[size])) ++size;
  if (size <= 1) {
    while (size < text.size() && is_lower(text[size])) ++size;
  } else if (size < text.size() && is_lower(text[size])) {
    --size;  // The last capital starts the next word.
  }
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

bool has_word(std::string_view text, const WordList& list) {
  for (auto word = take_word(text); !word.empty(); word = take_word(text)) {
    if (list.has(word)) return true;
  }
  return false;
}

bool has_only_words(std::string_view text, const WordList& list) {
  for (auto word = take_word(text); !word.empty(); word = take_word(text)) {
    if (!list.spells(word)) return false;
  }
  return true;
}

bool starts_with_any(std::string_view text, Phrases prefixes) {
  return std::ranges::any_of(prefixes, [&](std::string_view start) { return starts_with(text, start); });
}

bool ends_with_any(std::string_view text, Phrases suffixes) {
  if (text.empty()) return false;
  const char last = to_lower(text.back());
  for (const std::string_view end : suffixes) {
    if (end.back() == last && ends_with(text, end)) return true;
  }
  return false;
}

bool contains(std::string_view text, std::string_view part) {
  if (part.size() > text.size()) return false;
  const size_t places = text.size() - part.size() + 1;
  const char first = fold(part.front());
  const char last = fold(part.back());
  const auto is_at = [&](size_t at) { return equal_ignoring_case({&text[at], part.size()}, part); };
  if (places < sizeof(Block)) {
    for (size_t at = 0; at < places; ++at) {
      if (fold(text[at]) == first && is_at(at)) return true;
    }
    return false;
  }
  static_assert(std::endian::native == std::endian::little);
  for (size_t next = 0; next < places; next += sizeof(Block)) {
    size_t at = std::min(next, places - sizeof(Block));
    const auto halves = find_pairs(&text[at], first, &text[at + part.size() - 1], last);
    if ((halves[0] | halves[1]) == 0) continue;
    for (const uint64_t half : halves) {
      for (uint64_t bits = half & 0x0101010101010101; bits != 0; bits &= bits - 1) {
        if (is_at(at + std::countr_zero(bits) / 8)) return true;
      }
      at += sizeof half;
    }
  }
  return false;
}

bool contains_any(std::string_view text, Phrases parts) {
  return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) { return contains(text, part); });
}

bool consists_of(std::string_view text, const ByteSet& set) {
  return std::all_of(text.begin(), text.end(), [&](char c) { return set.has(c); });
}

}  // namespace uscan::detect::passwords
