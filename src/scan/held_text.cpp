#include "uscan/scan/held_text.h"

#include <algorithm>

#include "uscan/model/position.h"

namespace uscan::scan {

HeldText::HeldText(const Chunk& first, size_t offset)
    : text_(first.text),
      offset_(offset),
      own_begin_(first.own_begin),
      own_end_(first.own_end),
      position_(first.position) {}

void HeldText::append(const Chunk& next, size_t offset) {
  text_ += next.text.substr(offset_ + text_.size() - offset);
  own_end_ = offset + next.own_end - offset_;
}

Chunk HeldText::front(size_t end) const {
  const size_t wanted = model::code_point_start(text_, end - std::min(end, offset_));
  const size_t own_end = std::clamp(wanted, own_begin_, own_end_);
  return {std::string_view(text_).substr(0, own_end + detect::kRightContext), own_begin_, own_end, position_};
}

void HeldText::drop(const Chunk& front, TextEncoding encoding) {
  position_ = advance(position_, front.text.substr(own_begin_, front.own_end - own_begin_), encoding);
  const size_t dropped = front.own_end - std::min(front.own_end, detect::kLeftContext);
  text_.erase(0, dropped);
  offset_ += dropped;
  own_begin_ = front.own_end - dropped;
  own_end_ -= dropped;
}

}  // namespace uscan::scan
