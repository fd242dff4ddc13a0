#include "window_decoder.h"

#include <algorithm>
#include <cstring>

#include "../matching/byte_classes.h"

namespace uscan::detect {

WindowDecoder::WindowDecoder(Encoding encoding, size_t margin, char escape_char)
    : encoding_(encoding), margin_(margin), word_chars_(kTokenChars) {
  word_chars_.add(escape_char);
}

void WindowDecoder::start(std::string_view text, const Candidates& candidates) {
  text_ = text;
  triggers_.clear();
  next_trigger_ = 0;
  find_triggers(candidates, triggers_);
}

std::optional<std::string_view> WindowDecoder::next() {
  if (next_trigger_ == triggers_.size()) return std::nullopt;
  const size_t begin = window_begin(triggers_[next_trigger_], 0);
  size_t end = 0;
  do {
    end = window_end(triggers_[next_trigger_++], end);
  } while (next_trigger_ < triggers_.size() && window_begin(triggers_[next_trigger_], end) <= end);
  const std::string_view text = text_.substr(0, end);
  rewrite_.start(text, begin);
  edit(text, begin, rewrite_);
  return rewrite_.finish(end);
}

bool WindowDecoder::restore(Match& match) const {
  // An escape next to a match makes it too, even one that a later layer finishes decoding.
  constexpr size_t kNextTo = 10;
  if (!rewrite_.changed({back_from(match.match_begin, kNextTo), match.match_end + kNextTo})) return false;
  rewrite_.restore(match, encoding_);
  return true;
}

size_t WindowDecoder::window_begin(size_t trigger, size_t limit) const {
  const size_t margin = std::max(limit, back_from(trigger, margin_));
  if (margin >= trigger) return trigger;
  const auto* feed = static_cast<const char*>(::memrchr(&text_[margin], '\n', trigger - margin));
  return feed != nullptr ? feed + 1 - text_.data() : skip_back(text_, margin, word_chars_, limit);
}

size_t WindowDecoder::window_end(size_t trigger, size_t end_so_far) const {
  const size_t from = std::max(trigger, end_so_far);
  const size_t margin = std::min(std::max(from, trigger + margin_), text_.size());
  const size_t feed = text_.substr(0, margin).find('\n', from);
  return feed != std::string_view::npos ? feed : skip_forward(text_, margin, word_chars_);
}

}  // namespace uscan::detect
