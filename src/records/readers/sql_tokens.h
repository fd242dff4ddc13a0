#pragma once

#include <cstdint>
#include <string_view>

#include "quoting.h"
#include "reader.h"

namespace uscan::records {

struct SqlToken {
  enum class Kind : uint8_t {
    filler,  // Blanks, a comment, or a part of a string that is longer than a view.
    word,    // A name, a keyword or a number.
    quoted,  // A string or a name.
    sign,
  };

  Kind kind = Kind::filler;
  size_t used = 0;
  std::string_view text;  // Without quotes.
  char quote = 0;
  Escapes escapes = Escapes::doubling;

  bool is_sign(char c) const { return kind == Kind::sign && text.front() == c; }
  bool is_name() const { return kind == Kind::word || kind == Kind::quoted; }
};

// The tokens of one statement, in any dialect. Names in backticks give MySQL away, and with it backslash escapes.
class SqlTokens {
 public:
  // `brackets_quote` is for SQL Server's [names], where no array can stand.
  SqlToken next(const View& view, bool brackets_quote);

 private:
  SqlToken read_quoted(const View& view, size_t from, char quote, Escapes escapes);

  Escapes escapes_ = Escapes::doubling;
  char open_quote_ = 0;  // Of a long string.
  Escapes open_escapes_ = Escapes::doubling;
};

}  // namespace uscan::records
