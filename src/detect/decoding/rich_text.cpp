// RTF. Its line ends mean nothing, and a change of style or an edit puts a group's braces in the middle of a word:
//
//   {\b Season:}{\insrsid7 Sum}{\insrsid9 mer}\par      reads as      Season:Summer

#include "uscan/base/rich_text.h"

#include "whole_text.h"

namespace uscan::detect {
namespace {

class RichTextDecoder final : public WholeTextDecoder {
  void edit(std::string_view text, Rewrite& rewrite) const override {
    for (size_t at = 0; at < text.size();) {
      if (!rich_text::kMarkupStarts.has(text[at])) {
        ++at;
        continue;
      }
      const rich_text::Markup markup = rich_text::read_markup(text.substr(at));
      rewrite.replace({at, at + markup.size}, markup.text);
      at += markup.size;
    }
  }
};

}  // namespace

std::unique_ptr<Decoder> make_rich_text_decoder() { return std::make_unique<RichTextDecoder>(); }

}  // namespace uscan::detect
