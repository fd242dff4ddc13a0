// HTML and XML, where character references and tags that only style text stand between a name and its value, or inside
// a token. Highlighted code has both:
//
//   <span class="n">name</span> <span class="o">=</span> &quot;a&#47;b&quot;      reads as      name = "a/b"

#include <algorithm>
#include <array>

#include "../matching/byte_classes.h"
#include "uscan/base/entities.h"
#include "uscan/base/unicode.h"
#include "window_decoder.h"

namespace uscan::detect {
namespace {

constexpr size_t kMargin = 1024;  // A style written out takes a hundred bytes for each word.
constexpr size_t kLongestTag = 512;
constexpr size_t kKeywordReach = 48;

constexpr ByteSet kTagNameChars = ByteSet::alnum_and(":-");
constexpr ByteSet kPieceChars = ByteSet::alnum_and("_-.");
constexpr ByteSet kTagEnds("<>\n");
constexpr ByteSet kSigns("&<");

constexpr std::array<std::string_view, 12> kInlineTags = {"span", "a",    "b",    "i",      "u",   "em",
                                                          "font", "mark", "code", "strong", "wbr", "text:span"};

struct Piece {
  size_t size = 0;     // 0 if there is none.
  char32_t value = 0;  // 0 if it stands for nothing.
};

// Word's XML starts a new run of text at every edit or spelling mark. `text` starts with the end of one.
Piece gap_between_runs(std::string_view text) {
  text = text.substr(0, 2 * kLongestTag);
  const size_t next = std::min(text.find("<w:t>"), text.find("<w:t "));
  const size_t end = text.find('>', next);
  if (end == std::string_view::npos) return {};
  const std::string_view gap = text.substr(0, end + 1);
  const auto holds = [&](std::string_view tag) { return gap.find(tag) != std::string_view::npos; };
  if (holds("</w:p>")) return {};
  return {gap.size(), holds("<w:br") ? U'\n' : holds("<w:tab") ? U'\t' : 0};
}

Piece piece_at(std::string_view text) {
  if (!text.starts_with('<')) {
    const std::optional<Entity> entity = first_entity(text);
    return entity && entity->value != 0 ? Piece{entity->size, entity->value == U'\u00A0' ? U' ' : entity->value}
                                        : Piece{};
  }
  if (text.starts_with("</w:t>")) return gap_between_runs(text);
  text = text.substr(0, kLongestTag);
  const size_t begin = text.starts_with("</") ? 2 : 1;
  size_t end = skip_forward(text, begin, kTagNameChars);
  const std::string_view name = text.substr(begin, end - begin);
  const bool is_break = name == "br";
  if (!is_break && std::ranges::count(kInlineTags, name) == 0) return {};
  while (end < text.size() && !kTagEnds.has(text[end])) ++end;
  return text.substr(end).starts_with('>') ? Piece{end + 1, is_break ? U'\n' : 0} : Piece{};
}

class MarkupDecoder final : public WindowDecoder {
 public:
  MarkupDecoder() : WindowDecoder(Encoding::escape, kMargin, ';') {}

  // A password may well hold "&amp;" or "<b>", so the reading as it stands comes first.
  bool is_fragment() const override { return true; }

 private:
  void find_triggers(const Candidates& candidates, std::vector<uint32_t>& triggers) override {
    for (const Hit& hit : candidates.hits) {
      if (precedes_markup(hit.offset)) triggers.push_back(hit.offset);
    }
    const auto after_hits = static_cast<std::ptrdiff_t>(triggers.size());
    for (const Run& run : candidates.runs) {
      const size_t begin = skip_back(text_, run.begin, kPieceChars, back_from(run.begin, kKeywordReach));
      const size_t end = skip_forward(text_, run.end, kPieceChars, run.end + kKeywordReach);
      if (is_cut_after(end) || is_cut_before(begin)) triggers.push_back(run.begin);
    }
    std::inplace_merge(triggers.begin(), triggers.begin() + after_hits, triggers.end());
  }

  bool precedes_markup(size_t keyword) const {
    const std::string_view near = text_.substr(keyword, kKeywordReach);
    for (const char sign : {'<', '&'}) {
      for (size_t at = near.find(sign); at != std::string_view::npos; at = near.find(sign, at + 1)) {
        if (piece_at(text_.substr(keyword + at)).size > 0 && near.find('\n') > at) return true;
      }
    }
    return false;
  }

  // Whether more of a token follows the markup at `at`.
  bool goes_on_after(size_t at) const {
    const size_t begin = at;
    Piece piece;
    do {
      piece = piece_at(text_.substr(at));
      at += piece.size;
    } while (piece.size > 0 && piece.value == 0 && at - begin < kMargin);
    if (at == begin) return false;
    const char32_t next = piece.value != 0 ? piece.value : at < text_.size() ? static_cast<uint8_t>(text_[at]) : 0;
    return next < 0x7F && next != '&' && kTokenChars.has(static_cast<char>(next));
  }

  bool is_cut_after(size_t end) const { return end < text_.size() && kSigns.has(text_[end]) && goes_on_after(end); }

  bool is_cut_before(size_t begin) const {
    if (begin == 0 || (text_[begin - 1] != ';' && text_[begin - 1] != '>')) return false;
    const bool is_tag = text_[begin - 1] == '>';
    const size_t reach = is_tag ? kLongestTag : 10;
    const size_t first = back_from(begin, reach);
    const std::string_view before = text_.substr(first, begin - first);
    if (!is_tag) {
      const size_t sign = before.rfind('&');
      return sign != std::string_view::npos && goes_on_after(first + sign);
    }
    // Back over tags in a row, to the text before them.
    for (size_t at = before.rfind('<'); at != std::string_view::npos && at > 0; at = before.rfind('<', at - 1)) {
      if (before[at - 1] != '>') return kTokenChars.has(before[at - 1]) && goes_on_after(first + at);
    }
    return false;
  }

  void edit(std::string_view text, size_t begin, Rewrite& rewrite) const override {
    for (size_t at = begin; at < text.size();) {
      const Piece piece = kSigns.has(text[at]) ? piece_at(text.substr(at)) : Piece{};
      if (piece.size > 0) {
        std::string bytes;
        if (piece.value != 0) append_utf8(bytes, piece.value);
        rewrite.replace({at, at + piece.size}, bytes);
      }
      at += std::max<size_t>(piece.size, 1);
    }
  }
};

}  // namespace

std::unique_ptr<Decoder> make_markup_decoder() { return std::make_unique<MarkupDecoder>(); }

}  // namespace uscan::detect
