#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>

#include "uscan/base/ascii.h"

namespace uscan::detect::passwords {

// Lower-case words, written with a space between each two and hashed by the compiler. Every test ignores case.
class WordList {
 public:
  consteval explicit WordList(const char* words) : words_(words) {
    for (size_t at = 0; at < words_.size(); at += word_at(at).size() + 1) {
      const uint32_t sum = hash(word_at(at));
      size_t slot = slot_of(sum);
      while (slots_[slot].size != 0) slot = (slot + 1) % kSlots;
      slots_[slot] = {static_cast<uint16_t>(at), static_cast<uint8_t>(word_at(at).size()), tag_of(sum)};
    }
  }

  constexpr bool has(std::string_view word) const {
    const uint32_t sum = hash(word);
    for (size_t at = slot_of(sum); slots_[at].size != 0; at = (at + 1) % kSlots) {
      const Slot slot = slots_[at];
      if (slot.tag == tag_of(sum) && equal_ignoring_case({&words_[slot.offset], slot.size}, word)) return true;
    }
    return false;
  }

  // Whether `text` is words of the list run together, as "mytestpassword" may be.
  bool spells(std::string_view text) const;

 private:
  static constexpr size_t kSlotBits = 9;
  static constexpr size_t kSlots = size_t{1} << kSlotBits;

  struct Slot {
    uint16_t offset = 0;
    uint8_t size = 0;  // 0 if the slot is free.
    uint8_t tag = 0;   // More bits of the hash, which spare nearly every vain comparison.
  };

  // Of the size and four bytes, so that it takes no loop.
  static constexpr uint32_t hash(std::string_view word) {
    if (word.empty()) return 0;
    const size_t last = word.size() - 1;
    const auto byte = [&](size_t at) -> uint32_t { return static_cast<uint8_t>(word[at]) | 0x20U; };
    const uint32_t bytes = byte(0) << 24 | byte(last / 3) << 16 | byte(last - last / 3) << 8 | byte(last);
    return (bytes + static_cast<uint32_t>(last) * 0x8081) * 0x9E3779B1;
  }
  static constexpr size_t slot_of(uint32_t sum) { return sum >> (32 - kSlotBits); }
  static constexpr uint8_t tag_of(uint32_t sum) { return static_cast<uint8_t>(sum >> (24 - kSlotBits)); }

  constexpr std::string_view word_at(size_t at) const {
    size_t end = at;
    while (end < words_.size() && words_[end] != ' ') ++end;
    return words_.substr(at, end - at);
  }

  std::string_view words_;
  std::array<Slot, kSlots> slots_{};
};

using Phrases = std::span<const std::string_view>;

// Removes and returns the first run of letters, split at changes of case: "myHTTPToken2" gives my, HTTP, Token.
// Empty when none is left.
std::string_view take_word(std::string_view& text);

bool has_word(std::string_view text, const WordList& list);
bool has_only_words(std::string_view text, const WordList& list);

// These ignore case; the second argument is in lower case.
constexpr bool starts_with(std::string_view text, std::string_view prefix) {
  if (prefix.size() > text.size()) return false;
  for (size_t at = 0; at < prefix.size(); ++at) {
    if (to_lower(text[at]) != prefix[at]) return false;
  }
  return true;
}
constexpr bool ends_with(std::string_view text, std::string_view suffix) {
  return text.size() >= suffix.size() && starts_with(text.substr(text.size() - suffix.size()), suffix);
}
bool contains(std::string_view text, std::string_view part);
bool starts_with_any(std::string_view text, Phrases prefixes);
bool ends_with_any(std::string_view text, Phrases suffixes);
bool contains_any(std::string_view text, Phrases parts);
inline bool ends_with_any(std::string_view text, std::initializer_list<std::string_view> suffixes) {
  return ends_with_any(text, Phrases(suffixes));
}
inline bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return contains_any(text, Phrases(parts));
}

// Whether a byte is part of a character beyond ASCII.
constexpr bool is_foreign(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool consists_of(std::string_view text, const ByteSet& set);

}  // namespace uscan::detect::passwords
