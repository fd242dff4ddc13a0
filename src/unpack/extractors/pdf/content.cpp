#include "extractors/pdf/content.h"

#include <algorithm>

#include "bytes.h"

namespace uscan::unpack::pdf {
namespace {

using Type = Value::Type;

constexpr size_t kMaxOperands = 6;
constexpr size_t kMaxSavedStates = 256;
constexpr size_t kMaxFontNameSize = 127;
constexpr size_t kMaxShownSize = 16 * kMiB;  // A font can make much text of each code.

// As shares of the font's size. Kerning stays below the first, and a superscript below the second.
constexpr double kWordGap = 0.17;
constexpr double kLineGap = 0.6;
constexpr double kCellGap = 0.45;  // Wider than a blank, and no wider than the padding of two cells.

// The data of an inline image has no stated length. It ends at the word "EI".
void skip_image(Input& input) {
  while (input.skip_to("EI")) {
    const std::string_view after = slice(input.peek(8), 2, 6);
    const auto is_text = [](char c) { return c != '\0' && (is_white(c) || (c > ' ' && c <= '~')); };
    const bool is_end = after.empty() || (is_white(after.front()) && std::ranges::all_of(after, is_text));
    input.consume(2);
    if (is_end) return;
  }
}

}  // namespace

bool ContentReader::step(Input& input, std::string& out) {
  Parser parser(input);
  Value value = parser.next();
  if (parser.failure()) failure_ = parser.failure();
  if (!value) return false;
  if (value.is(Type::keyword)) {
    if (value.text == "ID") skip_image(input);
    run(value.text, out);
    operands_.clear();
  } else {
    // No operator takes two strings or arrays, and each may be large.
    const auto is_large = [](const Value& v) { return !v.items.empty() || v.text.size() > kMaxFontNameSize; };
    if (!operands_.empty() && is_large(operands_.back())) operands_.clear();
    if (operands_.size() == kMaxOperands) operands_.erase(operands_.begin());
    operands_.push_back(std::move(value));
  }
  return true;
}

void ContentReader::finish(std::string& out) {
  columns_.end_row(out);
  if (std::exchange(pen_, std::nullopt)) out += '\n';
}

const Value& ContentReader::operand(size_t back) const {
  static const Value kNone;
  return back <= operands_.size() ? operands_[operands_.size() - back] : kNone;
}

void ContentReader::run(std::string_view name, std::string& out) {
  if (name == "\"") {
    state_.word_spacing = operand(3).number;
    state_.character_spacing = operand(2).number;
  }
  if (name == "T*" || name == "'" || name == "\"") {
    move_line({0, -state_.leading});
    if (state_.leading == 0) finish(out);
  }
  if (name == "Tj" || name == "'" || name == "\"") {
    show(operand(1).text, out);
  } else if (name == "TJ") {
    for (const Value& item : operand(1).items) {
      if (item.is(Type::string)) show(item.text, out);
      advance(-item.number / 1000 * state_.font_size);
    }
  } else if (name == "Td" || name == "TD") {
    if (name == "TD") state_.leading = -operand(1).number;
    move_line(point_operand(2));
  } else if (name == "Tm" || name == "BT") {
    line_ = name == "Tm" ? Matrix{point_operand(6), point_operand(4), point_operand(2)} : Matrix();
    move_line({});
  } else {
    set_state(name);
  }
}

void ContentReader::set_state(std::string_view name) {
  if (name == "Tf") {
    state_.font_name = operand(2).text.substr(0, kMaxFontNameSize);
    state_.font_size = operand(1).number;
  } else if (name == "Tc") {
    state_.character_spacing = operand(1).number;
  } else if (name == "Tw") {
    state_.word_spacing = operand(1).number;
  } else if (name == "Tz") {
    state_.stretch = operand(1).number / 100;
  } else if (name == "TL") {
    state_.leading = operand(1).number;
  } else if (name == "cm") {
    const Matrix& page = state_.page;
    state_.page = {page.turn(point_operand(6)), page.turn(point_operand(4)), page.place(point_operand(2))};
  } else if (name == "q" && saved_.size() < kMaxSavedStates) {
    saved_.push_back(state_);
  } else if (name == "Q" && !saved_.empty()) {
    state_ = std::move(saved_.back());
    saved_.pop_back();
  }
}

void ContentReader::move_line(Point by) {
  line_.origin = line_.place(by);
  text_ = line_;
  was_moved_ = true;
}

void ContentReader::advance(double distance) { text_.origin = text_.place({distance * state_.stretch, 0}); }

Columns::Gap ContentReader::gap_before() const {
  using Gap = Columns::Gap;
  if (!pen_) return Gap::none;
  // Dividing by the baseline's direction gives the way along it and across it.
  const Point gap =
      (state_.page.place(text_.origin) - pen_->position) / (state_.page.turn(text_.x_axis) * state_.font_size);
  if (!(std::abs(gap.imag()) < kLineGap)) return Gap::line;
  if (gap.real() > kCellGap || gap.real() < -1 || (was_moved_ && !pen_->is_exact)) return Gap::cell;
  return gap.real() > kWordGap ? Gap::word : Gap::none;
}

double ContentReader::place_on_baseline() const {
  const Point direction = state_.page.turn(text_.x_axis);
  return (state_.page.place(text_.origin) / direction).real() * std::abs(direction);
}

void ContentReader::show(std::string_view codes, std::string& out) {
  if (codes.empty()) return;
  const std::shared_ptr<const Font> font = fonts_.find(state_.font_name);
  const Columns::Gap gap = gap_before();
  const double left = place_on_baseline();
  shown_.clear();
  const bool is_one_glyph = codes.size() == 1;
  double distance = 0;
  while (!codes.empty()) {
    if (out.size() + shown_.size() > kMaxShownSize) {
      failure_ = {ErrorReason::limit, "one PDF operator shows more than 16 MiB of text"};
      break;
    }
    const uint32_t code = font->take_code(codes);
    font->append_text(code, shown_);
    distance +=
        font->width(code) * state_.font_size + state_.character_spacing + (code == ' ' ? state_.word_spacing : 0);
  }
  advance(distance);
  columns_.add(gap, shown_, {left, place_on_baseline()}, out);
  pen_ = {state_.page.place(text_.origin), font->knows_widths() || is_one_glyph};
  // A glyph of unknown width gets the benefit of the doubt, since some programs place each one by itself.
  if (is_one_glyph && !font->knows_widths() && was_moved_) {
    pen_->position += state_.page.turn(text_.x_axis) * state_.font_size * 0.3;
  }
  was_moved_ = false;
}

}  // namespace uscan::unpack::pdf
