#include "digests.h"

#include <algorithm>
#include <array>

#include "byte_classes.h"

namespace uscan::detect {
namespace {

constexpr ByteSet kUrlSafeDigits = ByteSet::alnum_and("-_");
constexpr ByteSet kTagSigns("-:=");

struct Algorithm {
  std::string_view tag;
  size_t digits;  // Without padding.
};

constexpr auto kAlgorithms = std::to_array<Algorithm>(
    {{"sha1", 27}, {"sha-1", 27}, {"h1", 43}, {"sha256", 43}, {"sha-256", 43}, {"sha384", 64}, {"sha512", 86}});
constexpr size_t kMostDigits = 86;

bool has_tag_before(std::string_view text, size_t at, std::string_view tag) {
  return at > tag.size() && kTagSigns.has(text[at - 1]) &&
         equal_ignoring_case(text.substr(at - 1 - tag.size(), tag.size()), tag);
}

// With no tag, only the size and the padding tell. Those do not tell it from a path, hence the mixture of cases.
bool is_padded_digest(std::string_view text, Span digits, Span match) {
  const auto has_capital = [&](size_t begin, size_t end) {
    return std::any_of(text.begin() + begin, text.begin() + end, is_upper);
  };
  return text.substr(digits.end).starts_with('=') && !kBase64Chars.has(text[back_from(digits.begin, 1)]) &&
         (has_capital(digits.begin, match.begin) || has_capital(match.end, digits.end));
}

}  // namespace

bool lies_in_digest(std::string_view text, Span match) {
  if (match.size() >= kMostDigits) return false;
  for (const ByteSet* alphabet : {&kBase64Chars, &kUrlSafeDigits}) {
    const size_t end = skip_forward(text, match.begin, *alphabet, match.begin + kMostDigits + 1);
    if (end < match.end) continue;
    for (const auto& [tag, size] : kAlgorithms) {
      const Span digits{back_from(end, size), end};
      if (digits.size() != size || digits.begin > match.begin || size == match.size()) continue;
      if (skip_forward(text, digits.begin, *alphabet, end) != end) continue;
      if (has_tag_before(text, digits.begin, tag) || is_padded_digest(text, digits, match)) return true;
    }
  }
  return false;
}

}  // namespace uscan::detect
