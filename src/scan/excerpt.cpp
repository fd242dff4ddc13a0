#include "uscan/scan/excerpt.h"

#include <algorithm>
#include <vector>

#include "uscan/base/ascii.h"
#include "uscan/model/position.h"

namespace uscan::scan {
namespace {

using detect::Match;

constexpr size_t kShownOnEachSide = 60;
constexpr size_t kNeighbours = 16;  // More matches than fit on one side.
constexpr size_t kLongestRepeat = 512;
constexpr std::string_view kEllipsis = "…";
constexpr std::string_view kMask = "********";
constexpr ByteSet kEncodedRun = ByteSet::alnum_and("+/-_%");

struct Range {
  size_t begin;
  size_t end;
};

size_t line_begin(std::string_view text, size_t at, size_t most) {
  const size_t least = at - std::min(at, most);
  return least + (text.substr(least, at - least).rfind('\n') + 1);
}

size_t line_end(std::string_view text, size_t at, size_t most) {
  const std::string_view rest = text.substr(at, most);
  const size_t size = std::min(rest.find('\n'), rest.size());
  return at + size - (rest.substr(0, size).ends_with('\r') ? 1 : 0);
}

// Which bytes of a short piece of a text must not be shown.
class Window {
 public:
  Window(std::string_view text, Range range) : text_(text), range_(range), hidden_(range.end - range.begin) {}

  void hide(const Match& match) {
    Range span{match.begin, match.end};
    // The rest of an encoded run holds bits of the secret, and perhaps others.
    if (!match.encodings.empty()) {
      while (span.begin > range_.begin && kEncodedRun.has(text_[span.begin - 1])) --span.begin;
      while (span.end < range_.end && (kEncodedRun.has(text_[span.end]) || text_[span.end] == '=')) ++span.end;
    }
    hide(span);
    hide_repeats(match.secret);
  }

  std::string shown() const {
    std::string out;
    for (size_t at = 0; at < hidden_.size(); ++at) {
      if (!hidden_[at]) {
        out += text_[range_.begin + at];
      } else if (at == 0 || !hidden_[at - 1]) {
        out += kMask;
      }
    }
    return out;
  }

 private:
  void hide(Range span) {
    for (size_t at = std::max(span.begin, range_.begin); at < std::min(span.end, range_.end); ++at) {
      hidden_[at - range_.begin] = true;
    }
  }

  // A password may stand again where nothing marks it as one.
  void hide_repeats(std::string_view secret) {
    if (secret.empty() || secret.size() > kLongestRepeat) return;
    const std::string_view near = text_.substr(0, range_.end + secret.size());
    const size_t from = range_.begin - std::min(range_.begin, secret.size());
    for (size_t at = near.find(secret, from); at != std::string_view::npos; at = near.find(secret, at + 1)) {
      hide({at, at + secret.size()});
    }
  }

  std::string_view text_;
  Range range_;
  std::vector<bool> hidden_;
};

std::string masked_text(std::string_view text, Range range, std::span<const Match> matches) {
  if (range.begin >= range.end) return "";
  Window window(text, range);
  for (const Match& match : matches) window.hide(match);
  return window.shown();
}

}  // namespace

std::string_view lines_around(std::string_view text, size_t begin, size_t end) {
  const size_t first = line_begin(text, begin, detect::kMaxContextDistance);
  return text.substr(first, line_end(text, end, detect::kMaxContextDistance) - first);
}

model::Excerpt make_excerpt(std::string_view text, std::span<const Match> matches, size_t index) {
  const Match& match = matches[index];
  const size_t first = index - std::min(index, kNeighbours);
  const auto neighbours = matches.subspan(first, std::min(index + kNeighbours + 1, matches.size()) - first);

  model::Excerpt excerpt;
  const size_t begin = model::code_point_start(text, line_begin(text, match.begin, kShownOnEachSide));
  if (begin > 0 && text[begin - 1] != '\n') excerpt.before = kEllipsis;
  excerpt.before += masked_text(text, {begin, match.begin}, neighbours);

  if (text.substr(match.begin, match.end - match.begin).find('\n') != std::string_view::npos) return excerpt;
  const size_t end = model::code_point_start(text, line_end(text, match.end, kShownOnEachSide));
  excerpt.after = masked_text(text, {match.end, end}, neighbours);
  if (end < text.size() && text[end] != '\n' && text[end] != '\r') excerpt.after += kEllipsis;
  return excerpt;
}

}  // namespace uscan::scan
