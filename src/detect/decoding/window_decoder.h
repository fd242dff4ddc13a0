#pragma once

#include <cstdint>
#include <vector>

#include "decoder.h"
#include "rewrite.h"
#include "uscan/base/ascii.h"

namespace uscan::detect {

// For escapes that are everywhere in ordinary text. Each is first asked whether it can hide anything, and only the
// surroundings of those that can, the triggers, are decoded.
class WindowDecoder : public Decoder {
 public:
  void start(std::string_view text, const Candidates& candidates) final;
  std::optional<std::string_view> next() final;
  bool restore(Match& match) const final;
  bool keeps_syntax() const final { return true; }

 protected:
  // A window takes `margin` bytes of the line on each side, and then the rest of any token that it would cut. Such a
  // token may also hold `escape_char`.
  WindowDecoder(Encoding encoding, size_t margin, char escape_char);

  std::string_view text_;

 private:
  // In ascending order.
  virtual void find_triggers(const Candidates& candidates, std::vector<uint32_t>& triggers) = 0;
  // From `begin` to the end of `text`.
  virtual void edit(std::string_view text, size_t begin, Rewrite& rewrite) const = 0;

  size_t window_begin(size_t trigger, size_t limit) const;
  size_t window_end(size_t trigger, size_t end_so_far) const;

  Encoding encoding_;
  size_t margin_;
  ByteSet word_chars_;
  std::vector<uint32_t> triggers_;
  size_t next_trigger_ = 0;
  Rewrite rewrite_;
};

}  // namespace uscan::detect
