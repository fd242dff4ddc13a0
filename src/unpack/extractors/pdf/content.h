#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "extractors/pdf/columns.h"
#include "extractors/pdf/font.h"

namespace uscan::unpack::pdf {

// Turns the drawing operators of a page or form into lines of text. A PDF has no words or lines, only glyphs at
// positions, so this follows the pen: a gap becomes a space and a move off the baseline a line end.
class ContentReader {
 public:
  ContentReader(Fonts& fonts, Columns& columns) : fonts_(fonts), columns_(columns) {}

  // Reads one operand or operator, and returns whether there was one.
  bool step(Input& input, std::string& out);

  // Ends the last line.
  void finish(std::string& out);

  const std::optional<Failure>& failure() const { return failure_; }

 private:
  using Point = std::complex<double>;

  struct Matrix {
    Point x_axis{1, 0};
    Point y_axis{0, 1};
    Point origin;

    Point turn(Point p) const { return x_axis * p.real() + y_axis * p.imag(); }
    Point place(Point p) const { return origin + turn(p); }
  };

  // What the operators q and Q save and restore.
  struct State {
    Matrix page;
    std::string font_name;
    double font_size = 1;
    double character_spacing = 0;
    double word_spacing = 0;
    double stretch = 1;
    double leading = 0;
  };

  // Where the last text ended.
  struct Pen {
    Point position;
    bool is_exact;
  };

  void run(std::string_view name, std::string& out);
  void set_state(std::string_view name);
  void move_line(Point by);
  void advance(double distance);
  void show(std::string_view codes, std::string& out);
  Columns::Gap gap_before() const;
  double place_on_baseline() const;
  // Counted back from the operator, which 1 stands right before.
  const Value& operand(size_t back) const;
  Point point_operand(size_t back) const { return {operand(back).number, operand(back - 1).number}; }

  Fonts& fonts_;
  Columns& columns_;
  std::string shown_;
  std::vector<Value> operands_;
  State state_;
  std::vector<State> saved_;
  Matrix line_;
  Matrix text_;
  std::optional<Pen> pen_;
  bool was_moved_ = false;  // To a stated position, since the last text.
  std::optional<Failure> failure_;
};

}  // namespace uscan::unpack::pdf
