#include "plain_text.h"

#include "uscan/unpack/unpack.h"

namespace uscan::sources {
namespace {

// All the matches of a text that is scanned in one piece are held at once.
constexpr size_t kLargestInOnePiece = size_t{2} << 20;

}  // namespace

std::optional<unpack::Content> as_plain_text(std::string_view bytes, std::span<const Copy> known_plain) {
  if (bytes.size() > kLargestInOnePiece) return std::nullopt;
  unpack::Content content = unpack::sniff(bytes);
  if (!content.is_text() || content.encoding != TextEncoding::utf8) return std::nullopt;
  size_t from = 0;
  for (const Copy& copy : known_plain) {
    if (copy.size < 2 * unpack::kPlainTextOverlap) continue;
    if (!unpack::is_plain_text(bytes.substr(from, copy.to + unpack::kPlainTextOverlap - from))) return std::nullopt;
    from = copy.to + copy.size - unpack::kPlainTextOverlap;
  }
  if (!unpack::is_plain_text(bytes.substr(from))) return std::nullopt;
  content.is_plain = true;
  return content;
}

}  // namespace uscan::sources
