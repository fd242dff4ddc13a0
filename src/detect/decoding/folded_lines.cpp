// Calendars, contact cards, LDIF and the manifests of jars cut a long line anywhere, and go on after one blank.

#include "uscan/base/ascii.h"
#include "whole_text.h"

namespace uscan::detect {
namespace {

class FoldedLinesDecoder final : public WholeTextDecoder {
  void edit(std::string_view text, Rewrite& rewrite) const override {
    for (size_t feed = text.find('\n', 1); feed != std::string_view::npos; feed = text.find('\n', feed + 1)) {
      const size_t end = text[feed - 1] == '\r' ? feed - 1 : feed;
      const bool goes_on = feed + 1 < text.size() && is_blank(text[feed + 1]);
      if (goes_on && ends_full_line(text, end)) rewrite.replace({end, feed + 2}, "");
    }
  }
};

}  // namespace

std::unique_ptr<Decoder> make_folded_lines_decoder() { return std::make_unique<FoldedLinesDecoder>(); }

}  // namespace uscan::detect
