#pragma once

#include <optional>

#include "haystack.h"

// Reads values in any language, from the middle of a text, without knowing what came long before.
namespace uscan::detect::passwords {

// A value is at most kLongestToken characters of a token's alphabet and then kLongestText of any kind.
inline constexpr size_t kLongestToken = 8000;
inline constexpr size_t kLongestText = 256;

struct Value {
  Span span;        // Without quotes.
  size_t next = 0;  // Just past the value and its closing quote.
  bool is_quoted = false;
};

// The size of the quote at `at`, plain or escaped (\" or &quot;); 0 if there is none.
size_t quote_size(const Haystack& text, size_t at);

// The quote of the string that `at` appears to stand in; 0 if none.
char enclosing_quote(const Haystack& text, size_t at);

// A string on one line. `at` is its quote, or a prefix such as b, r or @.
std::optional<Value> read_quoted(const Haystack& text, size_t at);

// Text up to one of `stops`, less the punctuation that follows it. `stops` includes the line ends.
std::optional<Value> read_bare(const Haystack& text, size_t at, const ByteSet& stops);

// One word of a command line or a statement, quoted or not.
std::optional<Value> read_word(const Haystack& text, size_t at);

// Skips blanks, and line ends that a backslash or the like continues.
size_t skip_command_blanks(const Haystack& text, size_t at);

// A line's field between colons of that index, from 0; empty if it has too few.
Span colon_field_of(const Haystack& text, Span line, size_t index);

// The command that `at` stands in, up to `at`, continued lines included.
Span command_before(const Haystack& text, size_t at);

}  // namespace uscan::detect::passwords
