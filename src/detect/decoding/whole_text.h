#pragma once

#include <utility>

#include "decoder.h"
#include "rewrite.h"

namespace uscan::detect {

// For a file whose format may cut or hide any of its text. All of it is read once more, with the format taken off.
class WholeTextDecoder : public Decoder {
 public:
  void start(std::string_view text, const Candidates& /*candidates*/) final { text_ = text; }

  std::optional<std::string_view> next() final {
    const std::string_view text = std::exchange(text_, {});
    rewrite_.start(text, 0);
    edit(text, rewrite_);
    return rewrite_.has_edits() ? std::optional(rewrite_.finish(text.size())) : std::nullopt;
  }

  bool restore(Match& match) const final {
    if (!rewrite_.changed({back_from(match.match_begin, 1), match.match_end + 1})) return false;
    rewrite_.restore(match, Encoding::escape);
    return true;
  }

  bool keeps_syntax() const final { return true; }

 protected:
  // Programs break a line in mid-word only when it is nearly full.
  static bool ends_full_line(std::string_view text, size_t at) {
    constexpr size_t kShortestBrokenLine = 60;
    const size_t reach = std::min(at, kShortestBrokenLine);
    return text.substr(at - reach, reach).find('\n') == std::string_view::npos;
  }

 private:
  virtual void edit(std::string_view text, Rewrite& rewrite) const = 0;

  std::string_view text_;
  Rewrite rewrite_;
};

}  // namespace uscan::detect
