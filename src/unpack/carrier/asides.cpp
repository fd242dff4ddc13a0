#include "carrier/asides.h"

#include <algorithm>
#include <cstring>

#include "bytes.h"
#include "uscan/base/ascii.h"

namespace uscan::unpack {
namespace {

// Seven units of Chinese that are all pairs of ASCII are rare, and a second reading of them does no harm.
constexpr size_t kLeastNarrowText = 14;

bool starts_narrow_text(std::string_view bytes) {
  const auto is_text = [](char c) { return (c >= ' ' && c < 0x7f) || is_space(c); };
  return bytes.size() >= kLeastNarrowText && std::ranges::all_of(bytes.substr(0, kLeastNarrowText), is_text);
}

}  // namespace

Asides::Asides(Layer& layer, const Content& carrier)
    : layer_(layer),
      encoding_(carrier.encoding),
      position_(carrier.start),
      bytes_(layer.budget()),
      pieces_(layer.budget()) {}

void Asides::watch(std::string_view bytes, size_t size, bool is_plain) {
  if (encoding_ == TextEncoding::utf16le || encoding_ == TextEncoding::utf16be) return watch_wide(bytes, size);
  if (encoding_ != TextEncoding::utf8) return;
  if (!piece_ && (is_plain || !layer_.may_decode())) return pass(bytes.substr(0, size));
  watch_narrow(bytes, size);
}

void Asides::resume_at(uint64_t offset) {
  end_piece();
  position_.column += offset - position_.offset;
  position_.offset = offset;
}

void Asides::watch_narrow(std::string_view bytes, size_t size) {
  while (size > 0) {
    const bool is_in_piece = piece_.has_value();
    decoded_.clear();
    const size_t used = is_in_piece ? value_.take(bytes, size, decoded_) : std::min(find_encoded_archive(bytes), size);
    append(decoded_);
    pass(bytes.substr(0, used));
    bytes.remove_prefix(used);
    size -= used;
    if (size == 0) return;
    if (is_in_piece) {
      end_piece();
    } else {
      value_ = {};
      begin_piece();
    }
  }
}

// A piece ends where ASCII is wide again. If it has an odd size, that is never: it holds the rest, and is read as text
// with NULs.
void Asides::watch_wide(std::string_view bytes, size_t size) {
  const size_t high = encoding_ == TextEncoding::utf16le ? 1 : 0;
  for (size_t at = 0; at < size; at += 2) {
    const std::string_view unit = bytes.substr(at, 2);
    const bool is_wide_ascii = unit.size() == 2 && unit[high] == 0;
    if (is_wide_ascii) end_piece();
    if (!is_wide_ascii && !piece_ && starts_narrow_text(bytes.substr(at))) begin_piece();
    if (piece_) decoded_ += unit;
    if (piece_ || is_wide_ascii) position_.line += std::ranges::count(unit, '\n');
    position_.offset += unit.size();
  }
  append(std::exchange(decoded_, {}));
}

void Asides::pass(std::string_view bytes) { position_ = model::advance(position_, bytes, TextEncoding::utf8); }

void Asides::begin_piece() { piece_ = {.begin = *bytes_.seekable_size(), .place = {.begin = position_}}; }

void Asides::append(std::string_view bytes) {
  if (!failure_ && !bytes.empty()) failure_ = bytes_.append(bytes);
}

void Asides::end_piece() {
  if (!piece_) return;
  if (encoding_ != TextEncoding::utf8) append(std::exchange(decoded_, {}));
  piece_->end = *bytes_.seekable_size();
  piece_->place.end = position_;
  if (!failure_) failure_ = pieces_.append({reinterpret_cast<const char*>(&*piece_), sizeof(Piece)});
  piece_.reset();
}

void Asides::open_all() {
  end_piece();
  if (failure_) layer_.fail(*failure_);
  Piece piece{};
  while (!layer_.halted() && fill(pieces_, {reinterpret_cast<char*>(&piece), sizeof piece}).size == sizeof piece) {
    Range bytes(bytes_, piece.begin, piece.end);
    if (encoding_ == TextEncoding::utf8) {
      layer_.open_decoded(bytes, piece.place);
    } else {
      layer_.deliver({.is_sequel = true, .start = piece.place.begin}, bytes);
    }
  }
}

}  // namespace uscan::unpack
