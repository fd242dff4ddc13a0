#include "carrier/encoded.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>
#include <bit>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/base/lanes.h"
#include "uscan/unpack/unpack.h"

namespace uscan::unpack {
namespace {

// Any run of this size holds all of one sample.
constexpr size_t kSampleStep = 2 * sizeof(Lanes);
constexpr size_t kLeastRun = kSampleStep + sizeof(Lanes);
constexpr size_t kLongestGap = 256;

// gzip, zip, xz, bzip2, zstd, 7z, RAR, cab and PDF; then gzip in base64 again, as Helm keeps it in a Secret; then the
// two forms of cloud-init's user data, which carry files that way.
constexpr std::string_view kStarts[] = {"H4sI",    "UEsDB",  "/Td6WFoA",          "Qlpo",
                                        "KLUv/",   "N3q8ry", "UmFyIRoH",          "TVNDRgAA",
                                        "JVBERi0", "SDRzS",  "I2Nsb3VkLWNvbmZpZ", "Q29udGVudC1UeXBlOiBtdWx0aXBhcnQv"};

constexpr ByteSet kFirstDigits = [] {
  ByteSet set;
  for (const std::string_view start : kStarts) set.add(start.front());
  return set;
}();

constexpr ByteSet kDigits = ByteSet::alnum_and("+/");
constexpr ByteSet kGapChars(" \t\r\n\"'`,#>");

bool starts_archive(std::string_view text) {
  if (text.size() < kLeastRun || !kFirstDigits.has(text.front())) return false;
  return std::ranges::any_of(kStarts, [&](std::string_view start) { return text.starts_with(start); }) &&
         std::ranges::all_of(text.substr(0, kLeastRun), [](char c) { return kDigits.has(c); });
}

Lanes is_digit(Lanes bytes) {
  const Lanes lower = bytes | 0x20;
  return ((lower >= 'a') & (lower <= 'z')) | ((bytes >= '/') & (bytes <= '9')) | (bytes == '+');
}

// Cheaper than is_digit(), and few samples of other text pass it.
bool may_be_digits(Lanes sample) { return bits_of((sample > '*') & (sample != '_')) == 0xFFFF; }

// The start of an archive in the step before a sample, or npos.
size_t archive_before(std::string_view text, size_t sample) {
  size_t start = 0;
  if (sample > 0) {
    const char* step = text.data() + sample - kSampleStep;
    const uint32_t digits = bits_of(is_digit(lanes_at(step))) | bits_of(is_digit(lanes_at(step + sizeof(Lanes)))) << 16;
    if (digits == UINT32_MAX) return std::string_view::npos;
    start = sample - std::countl_one(digits);
    if (text[start - 1] == '\\' && text[start] == 'n') ++start;
  }
  return starts_archive(text.substr(start)) ? start : std::string_view::npos;
}

#if defined(__x86_64__)
// A bit for each base64 digit in the first halves of two steps. The digits with one low nibble have a set of high ones.
[[gnu::target("avx2")]] uint64_t digits_of_samples(__m256i first, __m256i second) {
  static constexpr auto kHighNibbles = [] {
    std::array<uint8_t, sizeof(__m256i)> sets{};
    for (size_t entry = 0; entry < sets.size(); ++entry) {
      for (unsigned high = 0; high < 8; ++high) {
        if (kDigits.has(static_cast<char>(high << 4 | entry % 16))) sets[entry] |= 1U << high;
      }
    }
    return sets;
  }();
  const __m256i bytes = _mm256_inserti128_si256(first, _mm256_castsi256_si128(second), 1);
  const __m256i high = _mm256_shuffle_epi8(_mm256_set1_epi64x(static_cast<int64_t>(0x8040201008040201)),
                                           _mm256_srli_epi16(bytes, 4) & _mm256_set1_epi8(0x0F));
  const __m256i allowed =
      _mm256_shuffle_epi8(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(&kHighNibbles)), bytes);
  return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(allowed & high, high)));
}

// What is_plain_text() tests, four samples at a time. Returns how far the text is plain; the rest is yet to be tested.
[[gnu::target("avx2")]] size_t skip_plain_text(std::string_view text) {
  constexpr size_t kSamples = 4;
  size_t at = 0;
  for (; at + kSamples * kSampleStep <= text.size(); at += kSamples * kSampleStep) {
    __m256i steps[kSamples];
    std::memcpy(&steps[0], &text[at], kSampleStep);
    std::memcpy(&steps[1], &text[at + kSampleStep], kSampleStep);
    std::memcpy(&steps[2], &text[at + 2 * kSampleStep], kSampleStep);
    std::memcpy(&steps[3], &text[at + 3 * kSampleStep], kSampleStep);
    const __m256i least = _mm256_min_epu8(_mm256_min_epu8(steps[0], steps[1]), _mm256_min_epu8(steps[2], steps[3]));
    const __m256i controls = _mm256_subs_epu8(_mm256_set1_epi8('\t'), least);
    if (_mm256_testz_si256(controls, controls) == 0) break;

    const uint64_t digits = digits_of_samples(steps[0], steps[1]) | digits_of_samples(steps[2], steps[3]) << 32;
    // Adding one carries into a sample's last bit only if all before it are set.
    constexpr uint64_t kFirstBits = 0x0001000100010001;
    constexpr uint64_t kLastBits = kFirstBits << (sizeof(Lanes) - 1);
    for (uint64_t full = ((digits & ~kLastBits) + kFirstBits) & digits & kLastBits; full != 0; full &= full - 1) {
      const size_t sample = at + std::countr_zero(full) / sizeof(Lanes) * kSampleStep;
      if (archive_before(text, sample) != std::string_view::npos) return at;
    }
  }
  return at;
}
#endif

}  // namespace

size_t find_encoded_archive(std::string_view text) {
  for (size_t at = 0; at + sizeof(Lanes) <= text.size(); at += kSampleStep) {
    if (!may_be_digits(lanes_at(&text[at]))) continue;
    if (const size_t start = archive_before(text, at); start != std::string_view::npos) return start;
  }
  return std::string_view::npos;
}

// One loop for both tests, because it runs on every byte of every text.
bool is_plain_text(std::string_view text) {
  using Bytes = unsigned char __attribute__((vector_size(sizeof(Lanes))));
  const auto least_of = [](Bytes a, Bytes b) { return a < b ? a : b; };
  Bytes least = Bytes{} + '\t';
  size_t at = 0;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) at = skip_plain_text(text);
#endif
  for (; at + kSampleStep <= text.size(); at += kSampleStep) {
    const Lanes sample = lanes_at(&text[at]);
    least = least_of(least, least_of(Bytes(sample), Bytes(lanes_at(&text[at + sizeof(Lanes)]))));
    if (may_be_digits(sample) && archive_before(text, at) != std::string_view::npos) [[unlikely]]
      return false;
  }
  const std::string_view rest = text.substr(at);
  if (rest.size() >= sizeof(Lanes) && archive_before(text, at) != std::string_view::npos) return false;
  return bits_of(least < '\t') == 0 &&
         std::ranges::none_of(rest, [](char c) { return static_cast<uint8_t>(c) < '\t'; });
}

size_t Base64Value::take(std::string_view text, size_t size, std::string& decoded) {
  size_t at = 0;
  for (; at < size; ++at) {
    if (gap_left_ == 0 && base64_value(text[at]) < 0) {
      gap_left_ = gap_at(text.substr(at));
      if (gap_left_ == 0) break;
    }
    if (gap_left_ > 0) {
      --gap_left_;
      continue;
    }
    ++line_size_;
    bits_ = bits_ << 6 | base64_value(text[at]);
    bit_count_ += 6;
    if (bit_count_ < 8) continue;
    bit_count_ -= 8;
    decoded += static_cast<char>(bits_ >> bit_count_);
  }
  return at;
}

// How far it is to the value's next digit; 0 if it has no more. Lines after the first are equally long, but for the
// last.
size_t Base64Value::gap_at(std::string_view text) {
  if (text.starts_with("\\/")) return 1;
  size_t size = 0;
  while (size < std::min(text.size(), kLongestGap)) {
    const std::string_view rest = text.substr(size);
    const bool joins_strings = rest.front() == '+' && size > 0 && rest.size() > 1 && !kDigits.has(rest[1]);
    if (rest.starts_with("\\n") || rest.starts_with("\\r")) {
      size += 2;
    } else if (kGapChars.has(rest.front()) || joins_strings || rest.starts_with("\\\n") || rest.starts_with("\\\r")) {
      ++size;
    } else {
      break;
    }
  }
  const std::string_view gap = text.substr(0, size);
  const bool breaks_line = gap == " " || gap.find_first_of("\nn") != std::string_view::npos;
  const bool was_last_line = ++lines_ > 2 && line_size_ < last_line_size_;
  last_line_size_ = std::exchange(line_size_, 0);
  const std::string_view next = text.substr(size);
  return breaks_line && !was_last_line && !next.empty() && base64_value(next.front()) >= 0 && !starts_archive(next)
             ? size
             : 0;
}

}  // namespace uscan::unpack
