// Quoted-printable (RFC 2045), which cuts long lines anywhere and hides every '='. Only the part's header says that it
// is in use, and that may be any distance away, so all of a mail is read both as it stands and decoded.

#include <utility>

#include "decoder.h"
#include "rewrite.h"
#include "uscan/base/ascii.h"

namespace uscan::detect {
namespace {

// An encoder breaks a line only when it is nearly full, unless it does so at a blank.
constexpr size_t kShortestBrokenLine = 60;

constexpr bool is_upper_hex(char c) { return is_hex(c) && !is_lower(c); }

class QuotedPrintableDecoder final : public Decoder {
 public:
  void start(std::string_view text, const Candidates& /*candidates*/) override { text_ = text; }

  std::optional<std::string_view> next() override {
    const std::string_view text = std::exchange(text_, {});
    rewrite_.start(text, 0);
    bool is_changed = false;
    for (size_t at = text.find('='); at != std::string_view::npos; at = text.find('=', at + 1)) {
      is_changed |= join_lines(text, at) || decode_byte(text, at);
    }
    return is_changed ? std::optional(rewrite_.finish(text.size())) : std::nullopt;
  }

  bool restore(Match& match) const override {
    if (!rewrite_.changed({back_from(match.match_begin, 1), match.match_end + 1})) return false;
    rewrite_.restore(match, Encoding::escape);
    return true;
  }

  bool keeps_syntax() const override { return true; }

 private:
  bool join_lines(std::string_view text, size_t at) {
    const std::string_view rest = text.substr(at + 1);
    if (at == 0 || !(rest.starts_with('\n') || rest.starts_with("\r\n"))) return false;
    const size_t reach = std::min(at, kShortestBrokenLine);
    const bool is_full = text.substr(at - reach, reach).find('\n') == std::string_view::npos;
    if (text[at - 1] == '=' || !(is_full || text[at - 1] == ' ')) return false;
    rewrite_.replace({at, at + rest.find('\n') + 2}, "");
    return true;
  }

  bool decode_byte(std::string_view text, size_t at) {
    if (at + 2 >= text.size() || !is_upper_hex(text[at + 1]) || !is_upper_hex(text[at + 2])) return false;
    const auto byte = static_cast<char>(hex_value(text[at + 1]) << 4 | hex_value(text[at + 2]));
    if (is_alnum(byte)) return false;  // No encoder hides those.
    rewrite_.replace({at, at + 3}, {&byte, 1});
    return true;
  }

  std::string_view text_;
  Rewrite rewrite_;
};

}  // namespace

std::unique_ptr<Decoder> make_quoted_printable_decoder() { return std::make_unique<QuotedPrintableDecoder>(); }

}  // namespace uscan::detect
