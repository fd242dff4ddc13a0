#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "uscan/detect/signs.h"

namespace uscan::detect {

// Printable ASCII but for quotes, brackets and list punctuation.
constexpr bool is_token_char(char c) {
  return c > ' ' && c < 0x7F && std::string_view("\"'`()[]{}<>,;\\").find(c) == std::string_view::npos;
}

// Where a literal counts. The first two cost next to nothing however many there are. Each literal sought anywhere
// slows the whole scan a little, so the built-in ones stay under about thirty.
enum class Place : uint8_t {
  // Not after a letter, digit or underscore, and at the start of kMinTokenSize token characters.
  token_start,
  // At most kMaxNameDistance before a value on the same line. A value is a run, or kMinValueSize token characters after
  // an opener: a quote, '=', ':' or '>' that does not follow '-'. Blanks may come between, unless the token is code:
  // shorter than 64, and ended by '(', ')', '[', ',' or ';'. The literal must not start with two blanks.
  before_value,
  anywhere,
};

struct Literal {
  std::string_view text;  // At least kMinLiteralSize bytes. Must outlive the prefilter.
  bool ignore_case = false;
  Place place = Place::anywhere;
};

struct Hit {
  uint32_t offset;
  uint32_t literal;  // Its index, as given to the prefilter.
  bool operator==(const Hit&) const = default;
};

struct Run {
  uint32_t begin;
  uint32_t end;
  bool operator==(const Run&) const = default;
};

// What pass one found, each list in order of offset. Reuse it, so that it stops allocating.
struct Candidates {
  std::vector<Hit> hits;          // Every occurrence of every literal in its place.
  std::vector<Run> runs;          // Every maximal run.
  std::vector<uint32_t> escapes;  // Every '%' before two hex digits; every '\' before u, U, x, n, r, t, 0-3, /, " or _.

  void clear() {
    hits.clear();
    runs.clear();
    escapes.clear();
  }
};

// Of those that one architecture has, a later one is better.
enum class SimdLevel : uint8_t { portable, neon, avx2, avx512, avx512_vbmi };

SimdLevel best_simd_level();
std::string_view name_of(SimdLevel level);

// Pass one: reads every byte once. Immutable, so threads share it.
class Prefilter {
 public:
  explicit Prefilter(std::span<const Literal> literals, SimdLevel level = best_simd_level());
  Prefilter(Prefilter&&) noexcept;
  Prefilter& operator=(Prefilter&&) noexcept;
  ~Prefilter();

  // That of the kernel which runs: portable, if this architecture lacks the one asked for.
  SimdLevel level() const;

  // Whether what it finds in a line depends on no other line. It does only if a literal holds a line feed.
  bool keeps_to_lines() const;

  // Whether Place::token_start asks for the start of a word.
  enum class Words : uint8_t { apart, glued };

  // Replaces the contents of `out`. Reads nothing outside `text`, which is under 4 GiB.
  void find(std::string_view text, Candidates& out, Words words = Words::apart) const;

 private:
  struct Tables;
  class Pass;
  std::unique_ptr<Tables> tables_;
};

}  // namespace uscan::detect
