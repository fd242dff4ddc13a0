#include "score.h"

#include <algorithm>

#include "knowledge.h"

namespace uscan::detect::passwords {
namespace {

constexpr int kLow = 2;
constexpr int kMedium = 5;
constexpr int kHigh = 8;

bool is_live(Hints hints) {
  return !hints.has(Hint::in_test) && !hints.has(Hint::in_sample) && !hints.has(Hint::in_translation);
}

int score_of(Shape shape, const Meaning& meaning) {
  int score = kWeights.of(shape, meaning.promise);
  meaning.hints.for_each([&](Hint hint) { score += kWeights.of(hint, shape); });
  const bool is_under_password = meaning.is_password() || meaning.hints.has(Hint::password_in_name);
  if (is_generated(shape) && is_under_password) score = std::max(score, kLow);
  return is_live(meaning.hints) ? score : std::min(score, kHigh - 1);
}

}  // namespace

bool has_weight(Shape shape, Promise promise) { return kWeights.of(shape, promise) > 0; }

std::optional<rules::Confidence> confidence_of(Shape shape, const Meaning& meaning) {
  const int score = score_of(shape, meaning);
  if (score < kLow) return std::nullopt;
  if (score < kMedium) return rules::Confidence::low;
  return score < kHigh ? rules::Confidence::medium : rules::Confidence::high;
}

}  // namespace uscan::detect::passwords
