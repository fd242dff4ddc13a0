#include "uscan/cli/tokens.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <utility>

#include "uscan/cli/suggestion.h"

namespace uscan::cli {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view kEndOfFlags = "--";

bool is_flag(std::string_view word) { return word.size() > 1 && word.front() == '-'; }

bool is_letters(std::string_view word) { return is_flag(word) && word[1] != '-'; }

// CLI11 compares each new option with all before it, so declaring every flag would dominate a short run.
bool may_be_named(const Flag& flag, const Words& words) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    if (is_letters(word)) return flag.letter != '\0' && word.find(flag.letter) != std::string_view::npos;
    return is_flag(word) && word.substr(2, word.find('=') - 2) == flag.name;
  });
}

void declare(CLI::App& app, const Flag& flag) {
  const std::string names = flag.spelling() + (flag.letter != '\0' ? std::string(",-") + flag.letter : "");
  (flag.takes_value() ? app.add_option(names) : app.add_flag(names))->take_all();
}

Error needs_value(const Flag& flag) { return {flag.spelling() + " needs a value: " + std::string(flag.value)}; }

// CLI11 2.1 would give "--name=" the next word, let a switch have a value, and keep the '=' of "-j=4".
Result<> check_equals_signs(FlagUse& use, const Words& flag_words) {
  const Flag& flag = *use.flag;
  for (const std::string& word : flag_words) {
    const size_t sign = word.find('=');
    if (sign == std::string::npos) continue;
    const bool is_own = is_letters(word) ? word[sign - 1] == flag.letter : word.substr(0, sign) == flag.spelling();
    if (!is_own) continue;
    if (!flag.takes_value()) return Error{flag.spelling() + " takes no value"};
    if (sign + 1 == word.size()) return needs_value(flag);
    if (is_letters(word)) std::ranges::replace(use.values, word.substr(sign), word.substr(sign + 1));
  }
  return {};
}

// Those that CLI11 did not take for a value or a PATH.
Words flag_words_of(Words words, const std::vector<FlagUse>& uses) {
  for (const FlagUse& use : uses) {
    for (const std::string& value : use.values) {
      if (const auto word = std::ranges::find(words, value); word != words.end()) words.erase(word);
    }
  }
  words.erase(std::ranges::find(words, kEndOfFlags), words.end());
  std::erase_if(words, [](const std::string& word) { return !is_flag(word); });
  return words;
}

}  // namespace

Result<Tokens> tokenize(Words words) {
  if (std::ranges::none_of(words, is_flag)) return Tokens{{}, std::move(words)};
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();  // PATHs are extras, because CLI11 would read a positional "[id]" as a list.
  Tokens tokens;
  for (const Flag* flag : all_flags()) {
    if (!may_be_named(*flag, words)) continue;
    declare(app, *flag);
    tokens.flags.push_back({flag, {}});
  }
  try {
    app.parse(Words(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    const auto lacks_value = [&](const FlagUse& use) {
      return use.flag->takes_value() && may_be_named(*use.flag, {words.back()});
    };
    const auto last = std::ranges::find_if(tokens.flags, lacks_value);
    return last != tokens.flags.end() ? needs_value(*last->flag) : Error{error.what()};
  }
  for (FlagUse& use : tokens.flags) use.values = app.get_option(use.flag->spelling())->results();
  std::erase_if(tokens.flags, [](const FlagUse& use) { return use.values.empty(); });
  const Words flag_words = flag_words_of(words, tokens.flags);
  for (FlagUse& use : tokens.flags) {
    if (const Result<> checked = check_equals_signs(use, flag_words); !checked) return checked.error();
  }

  tokens.paths = app.remaining();
  const auto end = std::ranges::find(tokens.paths, kEndOfFlags);
  if (const auto unknown = std::find_if(tokens.paths.begin(), end, is_flag); unknown != end)
    return unknown_flag(*unknown);
  if (end != tokens.paths.end()) tokens.paths.erase(end);
  return tokens;
}

}  // namespace uscan::cli
