#include <algorithm>
#include <array>

#include "bytes.h"
#include "format.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  TextEncoding encoding;
  std::string_view bom;  // As long as one unit.
  bool is_big_endian;
};

// UTF-32 first, because its little-endian BOM starts with that of UTF-16.
constexpr std::array kWideEncodings = {
    WideEncoding{TextEncoding::utf32le, "\xff\xfe\0\0"sv, false},
    WideEncoding{TextEncoding::utf32be, "\0\0\xfe\xff"sv, true},
    WideEncoding{TextEncoding::utf16le, "\xff\xfe", false},
    WideEncoding{TextEncoding::utf16be, "\xfe\xff", true},
};

// What the units of some bytes would be in one wide encoding.
struct Census {
  size_t units = 0;
  size_t odd = 0;  // Controls, lone surrogates, private use and non-characters.
  size_t ascii = 0;
  size_t spaces = 0;
  size_t swapped_ascii = 0;  // ASCII in the other byte order.
  size_t narrow_pairs = 0;   // Two ASCII characters side by side.
};

constexpr bool is_ascii_text(uint64_t unit) {
  return (unit >= ' ' && unit < 0x7f) || (unit >= '\t' && unit <= '\r') || unit == '\x1b';
}

constexpr bool is_odd(uint64_t unit) {
  return unit < 0xa0 || (unit >= 0xd800 && unit < 0xf900) || unit == 0xfffe || unit == 0xffff || unit > 0x10ffff;
}

// Stops early once more than `odd_allowed` units are odd, which is at once for most binary files.
Census take_census(std::string_view head, const WideEncoding& wide, size_t odd_allowed) {
  const size_t width = wide.bom.size();
  const auto unit_at = [&](size_t at) {
    return wide.is_big_endian ? big_endian(head, at, width) : little_endian(head, at, width);
  };
  Census census;
  for (size_t at = 0; at + width <= head.size() && census.odd <= odd_allowed; at += width) {
    const uint64_t unit = unit_at(at);
    ++census.units;
    if (is_ascii_text(unit)) {
      ++census.ascii;
      census.spaces += unit == ' ' || unit == '\n';
    } else if (width == 2 && unit >> 10 == 0x36 && (at + 4 > head.size() || unit_at(at + 2) >> 10 == 0x37)) {
      at += width;
    } else if (is_odd(unit)) {
      ++census.odd;
    } else if (is_ascii_text(unit >> 8)) {
      census.swapped_ascii += (unit & 0xff) == 0;
      census.narrow_pairs += is_ascii_text(unit & 0xff);
    }
  }
  return census;
}

bool confirms_bom(std::string_view head, const WideEncoding& wide) {
  const size_t odd_allowed = head.size() / wide.bom.size() / 10 + 1;
  return head.starts_with(wide.bom) && take_census(head, wide, odd_allowed).odd <= odd_allowed;
}

bool is_wide_without_bom(std::string_view head, const WideEncoding& wide) {
  const size_t odd_allowed = head.size() / wide.bom.size() / 128 + 1;
  const Census census = take_census(head, wide, odd_allowed);
  if (census.odd > odd_allowed || census.ascii <= census.swapped_ascii) return false;
  if (census.ascii >= 4 && census.ascii * 10 >= census.units * 9) return true;
  // Other scripts still have spaces or line ends. Narrow text with a few NULs reads as Chinese, but all in pairs.
  const size_t others = census.units - census.ascii;
  const bool mostly_ascii = census.ascii >= others;
  if (mostly_ascii) return census.spaces > 0;
  return census.spaces > 0 && census.odd * 256 <= census.units && census.narrow_pairs * 4 < others * 3;
}

}  // namespace

std::optional<Content> recognise_wide_text(std::string_view head) {
  for (const WideEncoding& wide : kWideEncodings) {
    if (confirms_bom(head, wide)) return Content{Kind::text, wide.encoding, static_cast<uint8_t>(wide.bom.size())};
  }
  if (head.find('\0') == std::string_view::npos) return std::nullopt;
  for (const WideEncoding& wide : kWideEncodings) {
    if (is_wide_without_bom(head, wide)) return Content{Kind::text, wide.encoding};
  }
  return std::nullopt;
}

}  // namespace uscan::unpack
