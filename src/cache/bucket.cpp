#include "bucket.h"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "uscan/base/fields.h"

namespace uscan::cache {
namespace {

bool is_before(const Key& a, const Key& b) { return std::memcmp(a.data(), b.data(), a.size()) < 0; }

}  // namespace

std::vector<Entry> parse_bucket(std::string_view bytes) {
  std::vector<Entry> entries(bytes.size() / sizeof(Entry));
  bytes.copy(reinterpret_cast<char*>(entries.data()), entries.size() * sizeof(Entry));
  return entries;
}

std::string_view bytes_of(std::span<const Entry> entries) {
  return {reinterpret_cast<const char*>(entries.data()), entries.size_bytes()};
}

const Entry* find(std::span<const Entry> entries, const Key& key) {
  const auto found = std::ranges::lower_bound(entries, key, is_before, &Entry::key);
  return found != entries.end() && found->key == key ? &*found : nullptr;
}

std::vector<Entry> merge(std::vector<Entry>& entries, std::span<const Entry> fresh) {
  // Of equal keys the first is kept.
  entries.insert(entries.begin(), fresh.begin(), fresh.end());
  std::ranges::stable_sort(entries, is_before, &Entry::key);
  const auto have_one_key = [](const Entry& left, const Entry& right) { return left.key == right.key; };
  entries.erase(std::unique(entries.begin(), entries.end(), have_one_key), entries.end());
  if (entries.size() <= kMostEntriesPerBucket) return {};
  const auto end = entries.begin() + kMostEntriesPerBucket;
  std::ranges::nth_element(entries, end, std::greater(), &Entry::day);
  std::vector<Entry> dropped(end, entries.end());
  entries.erase(end, entries.end());
  std::ranges::sort(entries, is_before, &Entry::key);
  return dropped;
}

// The number of files, then for each skip a letter for its reason and its path. Each ends with a NUL.
std::string note_of(const Memory& memory) {
  std::string note = std::to_string(memory.files) + '\0';
  for (const Skip& skip : memory.skips) {
    note += static_cast<char>('a' + static_cast<int>(skip.reason));
    note.append(skip.path.substr(0, skip.path.find('\0'))) += '\0';
  }
  return note;
}

std::optional<Memory> parse_note(std::string_view note) {
  Memory memory;
  const std::string_view files = take_field(note, '\0');
  if (std::from_chars(files.begin(), files.end(), memory.files).ec != std::errc()) return std::nullopt;
  for (const std::string_view skip : split(note, '\0')) {
    const auto reason = static_cast<size_t>(skip.front() - 'a');
    if (reason >= kSkipReasonCount) return std::nullopt;
    memory.skips.push_back({std::string(skip.substr(1)), SkipReason(reason)});
  }
  return memory;
}

}  // namespace uscan::cache
