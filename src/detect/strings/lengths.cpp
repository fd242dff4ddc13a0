#include "lengths.h"

#include <algorithm>
#include <bit>

#include "uscan/base/ascii.h"
#include "uscan/base/lanes.h"
#include "uscan/detect/password_detector.h"

namespace uscan::detect {
namespace {

constexpr ByteSet kNameChars = ByteSet::alnum_and("_-.");
constexpr size_t kShortestName = 3;
constexpr size_t kLongestName = 48;
constexpr size_t kShortestValue = 6;
// What a format puts between two strings: a reference, a type and a length, of one byte each or of four.
constexpr size_t kShortGap = 3;
constexpr size_t kLongestGap = 10;

constexpr uint8_t kShortString = 0xA0;  // MessagePack's, with the length in its low five bits.
constexpr uint8_t kProtobufString = 2;  // The low three bits of a tag.

constexpr bool is_printable(uint8_t byte) { return byte >= ' ' && byte < 0x7F; }

bool is_printable(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return is_printable(static_cast<uint8_t>(c)); });
}

std::optional<Field> value_after(std::string_view bytes, size_t name_end) {
  for (size_t at = name_end + 1; at <= name_end + kLongestGap && at < bytes.size(); ++at) {
    if (at > name_end + kShortGap && bytes[at - 1] != 0) continue;
    const size_t size = stated_length(bytes, at).value_or(0);
    if (size >= kShortestValue && at + size <= bytes.size() && is_printable(bytes.substr(at, size))) {
      return Field{.begin = at, .end = at + size, .record = RecordKind::har_pair};
    }
  }
  return std::nullopt;
}

void try_name(std::string_view bytes, size_t at, std::vector<Field>& out) {
  const size_t size = stated_length(bytes, at).value_or(0);
  if (size < kShortestName || size > kLongestName || at + size >= bytes.size()) return;
  const std::string_view name = bytes.substr(at, size);
  if (!std::ranges::all_of(name, [](char c) { return kNameChars.has(c); })) return;
  std::optional<Field> field = value_after(bytes, at + size);
  if (!field || !may_hold_credential(name, field->record)) return;
  field->name = name;
  out.push_back(std::move(*field));
}

}  // namespace

std::optional<size_t> stated_length(std::string_view bytes, size_t at) {
  const auto back = [&](size_t distance) { return distance <= at ? static_cast<uint8_t>(bytes[at - distance]) : 0xFF; };
  if (at == 0) return std::nullopt;
  const size_t last = back(1);
  if (last == 0) {
    // Four bytes, the lowest first.
    return back(2) == 0 ? std::optional<size_t>(back(3) << 8 | back(4)) : std::nullopt;
  }
  const bool is_tagged = (back(3) & 7) == kProtobufString;
  if (last < 8 && back(2) >= 0x80 && is_tagged) return last << 7 | (back(2) & 0x7F);
  if (last >> 5 == kShortString >> 5 && back(2) != 0x8C && back(2) != 0xD9) return last - kShortString;
  if (!is_printable(static_cast<uint8_t>(last))) return last;
  // In text, an indented or quoted word would pass for a length and its string.
  const bool is_layout = is_space(static_cast<char>(back(2))) && (last == ' ' || last == '"' || last == '\'');
  return is_printable(static_cast<uint8_t>(back(2))) || is_layout ? std::nullopt : std::optional(last);
}

void find_named_strings(std::string_view bytes, std::vector<Field>& out) {
  constexpr size_t kStep = 60;  // Each start needs the byte before it and two after.
  for (size_t block = 0; block < bytes.size(); block += kStep) {
    const uint64_t letters = mask_at(bytes, block, [](Lanes lanes) -> Lanes {
      const Lanes lower = lanes | 0x20;
      return (lower >= 'a') & (lower <= 'z');
    });
    uint64_t starts = (~letters & letters >> 1 & letters >> 2) & ((uint64_t{1} << kStep) - 1);
    for (; starts != 0; starts &= starts - 1) try_name(bytes, block + std::countr_zero(starts) + 1, out);
  }
}

}  // namespace uscan::detect
