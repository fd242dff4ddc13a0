#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/cache/cache.h"

// A row for each key would make a lookup cost more than the stat that it follows, so keys are stored in sorted runs.
namespace uscan::cache {

inline constexpr size_t kBucketCount = 256;
inline constexpr size_t kMostEntriesPerBucket = 8192;

struct Entry {
  Key key;
  uint16_t day;       // Of its last use, since 1970.
  uint16_t has_note;  // Whether there is more to its Memory than the default.
};

inline size_t bucket_of(const Key& key) { return static_cast<uint8_t>(key[0]) % kBucketCount; }

// In the order of their keys.
std::vector<Entry> parse_bucket(std::string_view bytes);
std::string_view bytes_of(std::span<const Entry> entries);

const Entry* find(std::span<const Entry> entries, const Key& key);

// Adds `fresh` to `entries`, and returns those that had to make room, having been unused longest.
std::vector<Entry> merge(std::vector<Entry>& entries, std::span<const Entry> fresh);

std::string note_of(const Memory& memory);
std::optional<Memory> parse_note(std::string_view note);

}  // namespace uscan::cache
