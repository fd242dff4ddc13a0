// Percent and backslash escapes.

#include <algorithm>
#include <span>

#include "../matching/byte_classes.h"
#include "uscan/base/unicode.h"
#include "window_decoder.h"

namespace uscan::detect {
namespace {

constexpr size_t kMargin = 256;
constexpr size_t kKeywordReach = 96;

struct Escape {
  char32_t value = 0;
  size_t size = 0;  // 0 if there is none.
  bool is_byte = true;
};

// An escape of `skip` characters and then `count` digits.
Escape number_at(std::string_view text, size_t skip, size_t count, int base) {
  if (text.size() < skip + count) return {};
  char32_t value = 0;
  for (const char c : text.substr(skip, count)) {
    const int digit = hex_value(c);
    if (digit < 0 || digit >= base) return {};
    value = value * base + digit;
  }
  return {value, skip + count};
}

Escape code_point_at(std::string_view text) {
  constexpr size_t kMaxBracedSize = 9;
  const size_t close = text.starts_with("\\u{") ? text.substr(0, kMaxBracedSize + 1).find('}') : 0;
  Escape escape;
  if (close > 3 && close != std::string_view::npos) {
    escape = number_at(text, 3, close - 3, 16);
    if (escape.size > 0) ++escape.size;
  } else {
    escape = number_at(text, 2, text[1] == 'u' ? 4 : 8, 16);
  }
  if (escape.value >> 10 == 0xD800 >> 10 && text.substr(escape.size).starts_with("\\u")) {
    const Escape low = number_at(text.substr(escape.size), 2, 4, 16);
    if (low.value >> 10 == 0xDC00 >> 10) {
      escape = {0x10000 + ((escape.value & 0x3FF) << 10) + (low.value & 0x3FF), escape.size + low.size};
    }
  }
  escape.is_byte = false;
  return escape;
}

struct Percent {
  static constexpr char kSign = '%';
  static constexpr Encoding kEncoding = Encoding::percent;

  static Escape read(std::string_view text) { return number_at(text, 1, 2, 16); }
};

struct Backslash {
  static constexpr char kSign = '\\';
  static constexpr Encoding kEncoding = Encoding::escape;

  static Escape read(std::string_view text) {
    if (text.size() < 2) return {};
    switch (text[1]) {
      case 'n':
        return {'\n', 2};
      case 'r':
        return {'\r', 2};
      case 't':
        return {'\t', 2};
      case '\\':
      case '/':
      case '"':
      case '\'':
      case '_':  // Markdown and LaTeX.
        return {static_cast<char32_t>(text[1]), 2};
      case 'x':
        return number_at(text, 2, 2, 16);
      case 'u':
      case 'U':
        return code_point_at(text);
      default:
        break;
    }
    const Escape octal = text[1] <= '3' ? number_at(text, 1, 3, 8) : Escape{};
    return octal.size == 0 && text[1] == '0' ? Escape{0, 2} : octal;
  }
};

bool is_printable(char32_t value) { return value >= ' ' && value < 0x7F; }

template <typename Syntax>
class EscapeDecoder final : public WindowDecoder {
 public:
  EscapeDecoder() : WindowDecoder(Syntax::kEncoding, kMargin, '\\') {}

 private:
  void find_triggers(const Candidates& candidates, std::vector<uint32_t>& triggers) override {
    hits_ = candidates.hits;
    for (const uint32_t at : candidates.escapes) {
      if (text_[at] == Syntax::kSign && may_hide_secret(at)) triggers.push_back(at);
    }
  }

  // As part of a token, as the boundary before one, or as the punctuation between a name and its value.
  bool may_hide_secret(size_t at) {
    const Escape escape = Syntax::read(text_.substr(at));
    const size_t after = at + escape.size;
    if (escape.size == 0) return false;
    if (!is_printable(escape.value)) {
      if (after == text_.size() || kQuotes.has(text_[after])) return false;
      return token_size_at(after) == kMinTokenSize ||
             (escape.value <= '\r' && is_space(static_cast<char>(escape.value)) && is_near_keyword(at));
    }
    // Escaped or not, a quote ends a token. But JSON inside a string may spell a keyword with its quotes.
    if (kQuotes.has(text_[after - 1])) {
      const std::string_view before = text_.substr(0, at);
      const bool opens_member = before.ends_with("\":") || before.ends_with("\": ");
      return (opens_member && token_size_at(after) == kMinTokenSize) || is_near_keyword(at);
    }
    const size_t before = at - skip_back(text_, at, kTokenChars, back_from(at, kMinTokenSize));
    return before + token_size_at(at) >= kMinTokenSize || is_near_keyword(at);
  }

  // In decoded characters, up to kMinTokenSize.
  size_t token_size_at(size_t at) const {
    size_t size = 0;
    for (; size < kMinTokenSize && at < text_.size(); ++size) {
      const Escape escape = text_[at] == Syntax::kSign ? Syntax::read(text_.substr(at)) : Escape{};
      if (escape.size > 0 ? !is_printable(escape.value) : !kTokenChars.has(text_[at])) break;
      at += std::max<size_t>(escape.size, 1);
    }
    return size;
  }

  // Takes offsets in ascending order.
  bool is_near_keyword(size_t at) {
    while (!hits_.empty() && hits_.front().offset + kKeywordReach < at) hits_ = hits_.subspan(1);
    for (const Hit& hit : hits_) {
      if (hit.offset > at + kKeywordReach) break;
      const size_t begin = std::min<size_t>(hit.offset, at);
      if (text_.substr(begin, std::max<size_t>(hit.offset, at) - begin).find('\n') == std::string_view::npos) {
        return true;
      }
    }
    return false;
  }

  void edit(std::string_view text, size_t begin, Rewrite& rewrite) const override {
    for (size_t at = begin; (at = text.find(Syntax::kSign, at)) != std::string_view::npos;) {
      const Escape escape = Syntax::read(text.substr(at));
      if (escape.size > 0) {
        std::string bytes(escape.is_byte ? 1 : 0, static_cast<char>(escape.value));
        if (!escape.is_byte) append_utf8(bytes, escape.value);
        rewrite.replace({at, at + escape.size}, bytes);
      }
      at += std::max<size_t>(escape.size, 1);
    }
  }

  std::span<const Hit> hits_;  // Those not yet left behind.
};

}  // namespace

std::unique_ptr<Decoder> make_percent_decoder() { return std::make_unique<EscapeDecoder<Percent>>(); }
std::unique_ptr<Decoder> make_backslash_decoder() { return std::make_unique<EscapeDecoder<Backslash>>(); }

}  // namespace uscan::detect
