#include "randomness.h"

#include <algorithm>
#include <climits>

#include "letter_model.h"
#include "words.h"

namespace uscan::detect::passwords {
namespace {

// All costs are in tenths of a bit.
constexpr int kNumberCost = 25;
constexpr int kDigitCost = 40;
constexpr int kLeastMargin = 90;
constexpr int kLeastMarginOfLetters = 150;  // Abbreviations and names are unlikely words too.
constexpr int kLeastMarginOfFragments = 40;
constexpr int kMarginPerCharacter = 4;
constexpr int kMostMarginOfWords = 100;
constexpr size_t kLongestWord = 14;

// Enough to decide, and it keeps a long value as cheap as a short one.
constexpr size_t kSampleSize = 128;

constexpr size_t kSymbols = 27;
constexpr size_t kWordEdge = kSymbols - 1;
static_assert(kLetterCosts.size() == kSymbols * kSymbols * kSymbols);

int cost_of_word(std::string_view word) {
  int half_bits = 0;
  size_t triple = kWordEdge * kSymbols + kWordEdge;
  for (size_t at = 0; at <= word.size(); ++at) {
    triple = triple % (kSymbols * kSymbols) * kSymbols + (at < word.size() ? to_lower(word[at]) - 'a' : kWordEdge);
    half_bits += kLetterCosts[triple] - 'a';
  }
  return half_bits * 5;
}

int cost_as_language(std::string_view value) {
  int cost = 0;
  char previous = ' ';
  for (const char c : value) {
    if (is_digit(c)) cost += kDigitCost + (is_digit(previous) ? 0 : kNumberCost);
    previous = c;
  }
  for (auto word = take_word(value); !word.empty(); word = take_word(value)) cost += cost_of_word(word);
  return cost;
}

// Of one character, drawn evenly from the smallest usual alphabet that holds the value.
int cost_of_draw(std::string_view value) {
  const auto any = [&](auto test) { return std::any_of(value.begin(), value.end(), test); };
  if (!any([](char c) { return is_alpha(c) && !is_hex(c); })) return 40;
  if (any(is_lower) && any(is_upper)) return any(is_digit) ? 60 : 57;
  return any(is_digit) ? 52 : 47;
}

// Letters whose case changes so often that they would be words of one or two. No name is made of those alone.
bool is_in_fragments(std::string_view value) {
  if (!std::ranges::all_of(value, is_alpha)) return false;
  size_t words = 0;
  for (std::string_view rest = value; !take_word(rest).empty();) ++words;
  return words * 3 > value.size();
}

int least_margin_of(std::string_view value) {
  if (std::ranges::any_of(value, is_digit)) return kLeastMargin;
  return is_in_fragments(value) ? kLeastMarginOfFragments : kLeastMarginOfLetters;
}

bool follows(char first, char second) {
  constexpr std::string_view kKeyboard = "qwertyuiop asdfghjkl zxcvbnm 90";
  const char pair[] = {to_lower(first), to_lower(second)};
  return pair[1] == pair[0] || pair[1] == pair[0] + 1 || (is_digit(first) && second == first - 1) ||
         kKeyboard.find(std::string_view(pair, 2)) != std::string_view::npos;
}

}  // namespace

bool looks_generated(std::string_view value) {
  value = value.substr(0, kSampleSize);
  const int size = static_cast<int>(std::count_if(value.begin(), value.end(), is_alnum));
  const int margin = cost_as_language(value) - size * cost_of_draw(value);
  return margin >= size * kMarginPerCharacter && margin >= least_margin_of(value);
}

bool reads_as_words(std::string_view letters) {
  letters = letters.substr(0, kSampleSize);
  // The cheapest way to cut each start of the text into words.
  std::array<int, kSampleSize + 1> costs{};
  for (size_t end = 1; end <= letters.size(); ++end) {
    costs[end] = INT_MAX;
    for (size_t begin = end - std::min(end, kLongestWord); begin < end; ++begin) {
      costs[end] = std::min(costs[end], costs[begin] + cost_of_word(letters.substr(begin, end - begin)));
    }
  }
  return costs[letters.size()] - static_cast<int>(letters.size()) * cost_of_draw(letters) < kMostMarginOfWords;
}

bool looks_typed(std::string_view value) {
  value = value.substr(0, kSampleSize);
  size_t steps = 0;
  for (size_t at = 1; at < value.size(); ++at) steps += follows(value[at - 1], value[at]) ? 1 : 0;
  if (steps * 3 >= value.size() * 2) return true;
  for (size_t period = 2; period <= 10 && period * 3 <= value.size(); ++period) {
    if (value.substr(period) == value.substr(0, value.size() - period)) return true;
  }
  return false;
}

}  // namespace uscan::detect::passwords
