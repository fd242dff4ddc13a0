#pragma once

#include <array>
#include <optional>

#include "haystack.h"
#include "lexer.h"

namespace uscan::detect::passwords {

// The first arguments of a call. One that is no literal is empty.
struct Arguments {
  std::array<Span, 5> literals{};
  std::array<bool, 5> is_literal{};  // Tells "" from a variable.
  size_t count = 0;
};

// `open` is the call's bracket.
Arguments read_arguments(const Haystack& text, size_t open);

// A string that is the first argument of a call, itself perhaps inside others: new Key(Base64.decode("...")).
struct WrappedLiteral {
  Value value;
  bool is_handed_on;  // The innermost call is known to return its argument, at most decoded.
};

std::optional<WrappedLiteral> read_wrapped_literal(const Haystack& text, size_t at);

// A string, alone or in calls that hand it on.
std::optional<Value> read_literal(const Haystack& text, size_t at);

inline std::string_view method_of(std::string_view name) { return name.substr(name.rfind('.') + 1); }

}  // namespace uscan::detect::passwords
