#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "uscan/detect/match.h"
#include "uscan/detect/prefilter.h"

namespace uscan::detect {

// Removes one layer of one encoding from the parts of a text that may hide a secret. What it makes of a part depends
// only on the bytes close to it, so that it does not matter where a chunk was cut.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // Both must stay unchanged until next() has returned nothing.
  virtual void start(std::string_view text, const Candidates& candidates) = 0;

  // The next decoded part. Valid until the next call.
  virtual std::optional<std::string_view> next() = 0;

  // Turns a match in the current part into one in the text. False if decoding had no part in it.
  virtual bool restore(Match& match) const = 0;

  // Whether the current part is a second reading of some bytes, which gives way to the first.
  virtual bool is_fragment() const { return false; }

  // Whether a part is still in the language of its file, rather than a document of its own.
  virtual bool keeps_syntax() const = 0;
};

std::unique_ptr<Decoder> make_base64_decoder();
std::unique_ptr<Decoder> make_hex_decoder();
std::unique_ptr<Decoder> make_percent_decoder();
std::unique_ptr<Decoder> make_backslash_decoder();
std::unique_ptr<Decoder> make_colour_decoder();
std::unique_ptr<Decoder> make_markup_decoder();
std::unique_ptr<Decoder> make_quoted_printable_decoder();
std::unique_ptr<Decoder> make_folded_lines_decoder();
std::unique_ptr<Decoder> make_rich_text_decoder();

}  // namespace uscan::detect
