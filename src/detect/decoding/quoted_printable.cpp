// Quoted-printable (RFC 2045), which cuts long lines anywhere and hides every '='. Only the part's header says that it
// is in use, and that may be any distance away, so all of a mail is read both as it stands and decoded.

#include "uscan/base/ascii.h"
#include "whole_text.h"

namespace uscan::detect {
namespace {

constexpr bool is_upper_hex(char c) { return is_hex(c) && !is_lower(c); }

class QuotedPrintableDecoder final : public WholeTextDecoder {
  void edit(std::string_view text, Rewrite& rewrite) const override {
    for (size_t at = text.find('='); at != std::string_view::npos; at = text.find('=', at + 1)) {
      if (is_soft_break(text, at)) {
        rewrite.replace({at, text.find('\n', at) + 1}, "");
      } else if (const std::optional<char> byte = hidden_byte(text, at)) {
        rewrite.replace({at, at + 3}, {&*byte, 1});
      }
    }
  }

  static bool is_soft_break(std::string_view text, size_t at) {
    const std::string_view rest = text.substr(at + 1);
    if (at == 0 || !(rest.starts_with('\n') || rest.starts_with("\r\n"))) return false;
    return text[at - 1] == ' ' || (text[at - 1] != '=' && ends_full_line(text, at));
  }

  static std::optional<char> hidden_byte(std::string_view text, size_t at) {
    if (at + 2 >= text.size() || !is_upper_hex(text[at + 1]) || !is_upper_hex(text[at + 2])) return std::nullopt;
    const auto byte = static_cast<char>(hex_value(text[at + 1]) << 4 | hex_value(text[at + 2]));
    return is_alnum(byte) ? std::nullopt : std::optional(byte);  // No encoder hides a letter or a digit.
  }
};

}  // namespace

std::unique_ptr<Decoder> make_quoted_printable_decoder() { return std::make_unique<QuotedPrintableDecoder>(); }

}  // namespace uscan::detect
