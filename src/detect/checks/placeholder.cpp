#include <algorithm>
#include <array>
#include <cmath>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/detect/checks.h"

namespace uscan::detect {
namespace {

// Longer secrets are keys and signed documents, whose own checks know better.
constexpr size_t kMaxTypedSize = 400;
constexpr size_t kMinStretch = 3;
constexpr size_t kMinBraid = 8;
constexpr size_t kMinEcho = 6;
constexpr size_t kMaxEchoDistance = 40;
constexpr size_t kMinMaskSize = 10;
constexpr size_t kMinPartSize = 16;

constexpr std::array<std::string_view, 30> kFillerWords = {
    "placeholder", "example", "redacted", "replace", "changeme", "insert", "sample", "dummy",    "fake",     "test",
    "your",        "here",    "goes",     "token",   "secret",   "access", "key",    "api",      "password", "invalid",
    "mock",        "this",    "real",     "value",   "foo",      "bar",    "not",    "deadbeef", "qwerty",   "asdf"};

bool is_successor(char last, char next) {
  return next == last + 1 || (last == '9' && (next == '0' || next == 'a')) || (last == 'z' && next == 'a');
}

// The size of the run of one character, or of the rising or falling sequence, that starts `text`.
size_t stretch_size(std::string_view text) {
  const auto size_while = [&](auto follows) {
    size_t size = 1;
    while (size < text.size() && follows(text[size - 1], text[size])) ++size;
    return size;
  };
  return std::max({size_while([](char a, char b) { return a == b; }), size_while(is_successor),
                   size_while([](char a, char b) { return is_successor(b, a); })});
}

// The size of the two sequences in turn, as in a1b2c3, that start `text`.
size_t braid_size(std::string_view text) {
  size_t size = 2;
  while (size < text.size() && is_successor(text[size - 2], text[size])) ++size;
  return size;
}

// How much from `at` on repeats what stands shortly before it.
size_t echo_size(std::string_view text, size_t at) {
  size_t longest = 0;
  for (size_t back = 2; back <= std::min(at, kMaxEchoDistance); ++back) {
    size_t size = 0;
    while (at + size < text.size() && text[at + size] == text[at + size - back]) ++size;
    longest = std::max(longest, size);
  }
  return longest;
}

// How many characters at `at` a person is likely to have typed; 0 if none.
size_t typed_size(std::string_view text, size_t at) {
  const std::string_view rest = text.substr(at);
  if (const size_t size = echo_size(text, at); size >= kMinEcho) return size;
  if (const size_t size = braid_size(rest); size >= kMinBraid) return size;
  if (const size_t size = stretch_size(rest); size >= kMinStretch) return size;
  for (const std::string_view word : kFillerWords) {
    if (rest.front() == word.front() && rest.starts_with(word)) return word.size();
  }
  return 0;
}

// Goes by share, so that a word in a random value changes nothing.
bool is_mostly_typed(std::string_view secret, size_t percent) {
  std::string text = lowered(secret);
  std::erase_if(text, [](char c) { return !is_alnum(c); });
  size_t typed = 0;
  for (size_t at = 0; at < text.size();) {
    const size_t size = typed_size(text, at);
    typed += size;
    at += std::max<size_t>(size, 1);
  }
  return typed * 100 > text.size() * percent;
}

bool has_mask(std::string_view secret) {
  size_t size = 0;
  for (const char c : secret) {
    if (is_alnum(c)) size = to_lower(c) == 'x' ? size + 1 : 0;
    if (size == kMinMaskSize) return true;
  }
  return false;
}

// Pairs of digits, with or without what usually parts them. Empty if `text` is anything else.
std::string bytes_of_hex(std::string_view text) {
  std::string bytes;
  while (!text.empty()) {
    if (text.starts_with("0x") || text.starts_with("\\x")) text.remove_prefix(2);
    if (text.size() < 2 || !is_hex(text[0]) || !is_hex(text[1])) return {};
    bytes += static_cast<char>(hex_value(text[0]) * 16 + hex_value(text[1]));
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" :,-", 2)));
  }
  return bytes;
}

bool goes_in_steps(std::string_view bytes) {
  constexpr size_t kFewestBytes = 8;
  size_t even_steps = 0;
  for (size_t at = 2; at < bytes.size(); ++at) {
    even_steps += static_cast<uint8_t>(bytes[at] - 2 * bytes[at - 1] + bytes[at - 2]) == 0 ? 1 : 0;
  }
  return bytes.size() >= kFewestBytes && even_steps * 2 >= bytes.size();
}

}  // namespace

bool is_counting(std::string_view secret) {
  constexpr size_t kSampleSize = 96;
  secret = secret.substr(0, kSampleSize);
  return goes_in_steps(bytes_of_hex(secret)) || goes_in_steps(decode_base64(secret).value_or(""));
}

bool is_placeholder_token(std::string_view secret) {
  if (secret.starts_with("----")) return false;
  if (secret.ends_with("EXAMPLE") || secret.ends_with("EXAMPLEKEY") || has_mask(secret)) return true;
  if (secret.size() > kMaxTypedSize) return false;
  if (is_counting(secret)) return true;
  // A host name or real ids may outweigh the secret part, which comes last.
  const std::string_view last_part = secret.substr(secret.find_last_of("/:._-") + 1);
  return is_mostly_typed(secret, 60) || (last_part.size() >= kMinPartSize && is_mostly_typed(last_part, 90));
}

double entropy(std::string_view secret) {
  std::array<size_t, 256> counts{};
  for (const char c : secret) ++counts[static_cast<unsigned char>(c)];
  double bits = 0;
  for (const size_t count : counts) {
    if (count == 0) continue;
    const double share = static_cast<double>(count) / static_cast<double>(secret.size());
    bits -= share * std::log2(share);
  }
  return bits;
}

}  // namespace uscan::detect
