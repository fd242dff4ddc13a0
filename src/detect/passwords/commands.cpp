#include <algorithm>
#include <array>

#include "finders.h"
#include "lexer.h"
#include "uscan/base/fields.h"

// Options that are passwords only to a certain program.
namespace uscan::detect::passwords {
namespace {

bool takes_option(const ShortOption& tool, const Haystack& text, size_t at) {
  // Windows ignores case.
  const bool is_spelt = text[at] == '/' ? text.has(at, tool.option) : text.after(at, tool.option.size()) == tool.option;
  return is_spelt && tool.gap != (is_blank(text[at + tool.option.size()]) ? Gap::none : Gap::blank);
}

// The last program named before the blank at `at`, if the option after it is its password.
const ShortOption* tool_before(const Haystack& text, size_t at) {
  const size_t option = at + 1;
  static constexpr ByteSet kWordStarts(" \t\r\n\"'`(|;");
  const std::string_view own_option = text.after(at + 1, 2);
  const Span command = command_before(text, at);
  while (at > command.begin) {
    const size_t end = text.skip_back(at, kWordStarts, at - command.begin);
    at = text.until_back(end, kWordStarts, end - command.begin);
    std::string_view word = text[Span{at, end}];
    if (const size_t bin = word.rfind("bin/"); bin != word.npos) word.remove_prefix(bin + 4);
    if (word == "&&" || word == own_option || kOtherPrograms.has(word)) return nullptr;
    if (!consists_of(word, kNameChars)) continue;
    for (const ShortOption& tool : kShortOptions) {
      if (starts_with(word, tool.program) && takes_option(tool, text, option)) return &tool;
    }
  }
  return nullptr;
}

// The argument of the first of `options` in the command that starts at `at`.
std::optional<Value> argument_of(const Haystack& text, size_t at, std::string_view options) {
  constexpr int kMostWords = 40;
  const std::string_view program = text[Span{at, text.until(at, kSpaces)}];
  at += program.size();
  for (int count = 0; count < kMostWords; ++count) {
    at = skip_command_blanks(text, at);
    for (std::string_view rest = options; !rest.empty();) {
      const std::string_view option = take_field(rest, ' ');
      if (text.after(at, option.size()) != option) continue;
      const size_t end = at + option.size();
      if (option.size() > 2 && text[end] != ' ' && text[end] != '=') continue;
      return read_word(text, skip_command_blanks(text, text[end] == '=' ? end + 1 : end));
    }
    const auto word = read_word(text, at);
    if (!word || text[word->span] == "&&" || equal_ignoring_case(text[word->span], program)) break;
    at = word->next;
  }
  return std::nullopt;
}

void offer_argument(Search& search, size_t at, Span value, Kind kind = Kind::command_line_password) {
  if (search.text[value.begin] != '-') search.offer({{at, at}, value, Promise::password, Footing::certain, kind});
}

struct Words {
  std::array<Span, 8> spans{};
  size_t count = 0;
};

// The words of the command at `at`, up to a redirection or the next command.
Words read_words(const Haystack& text, size_t at) {
  static constexpr ByteSet kEnds("&|;<>#\r\n");
  static constexpr ByteSet kWordEnds(" \t\r\n;|\"'`");
  Words words;
  while (words.count < words.spans.size() && !kEnds.has(text[at]) && !text.has(at, "2>")) {
    const auto word = kQuotes.has(text[at]) ? read_quoted(text, at) : read_bare(text, at, kWordEnds);
    if (!word) break;
    words.spans[words.count++] = word->span;
    at = skip_command_blanks(text, word->next);
  }
  return words;
}

// What `echo` pipes to the command at `at`.
std::optional<Span> input_before(const Haystack& text, size_t at) {
  const size_t pipe = command_before(text, at).begin - 1;
  if (text[pipe] != '|') return std::nullopt;
  const Span before = command_before(text, pipe);
  const size_t echo = std::min(text[before].rfind("echo "), text[before].rfind("printf "));
  if (echo == std::string_view::npos) return std::nullopt;
  const Words words = read_words(text, before.begin + echo);
  return words.count < 2 ? std::nullopt : std::optional(words.spans[words.count - 1]);
}

// A here-string, or the first line of cloud-init's list.
std::optional<Span> input_after(const Haystack& text, size_t at) {
  const size_t next = text.skip(text[at] == ':' ? at + 1 : at, kSpaces);
  for (const std::string_view sign : {"<<<", "list: |"}) {
    const auto value = text.has(next, sign) ? read_word(text, text.skip(next + sign.size(), kSpaces)) : std::nullopt;
    if (value) return value->span;
  }
  return std::nullopt;
}

}  // namespace

void find_short_option(Search& search, size_t at) {
  const Haystack& text = search.text;
  const ShortOption* tool = tool_before(text, at);
  if (tool == nullptr) return;
  if (text.has(at + 2, "password")) return;  // A long option, which is a name like any other.
  if (const auto value = read_word(text, skip_command_blanks(text, at + 1 + tool->option.size())))
    offer_argument(search, at + 1, value->span);
}

void find_login_option(Search& search, size_t at) {
  const Haystack& text = search.text;
  const auto tool =
      std::ranges::find_if(kLoginOptions, [&](const LoginOption& each) { return text.has(at, each.program); });
  const auto login = tool != kLoginOptions.end() ? argument_of(text, at, tool->options) : std::nullopt;
  if (!login) return;
  if (tool->separator.empty()) return offer_argument(search, at, login->span, tool->rule);
  const size_t separator = text[login->span].find(tool->separator);
  const size_t begin = separator == std::string_view::npos ? login->next + 1 : login->span.begin + separator + 1;
  if (text.before(begin, 1) != tool->separator) return;
  Span password{begin, std::max(begin, login->span.end)};
  // The password alone may be quoted.
  if (const auto word = begin >= login->next ? read_word(text, begin) : std::nullopt) password = word->span;
  if (!is_filler_password(text[password])) return offer_argument(search, at, password, tool->rule);
  const Span user{login->span.begin, std::min(begin - 1, login->span.end)};
  search.offer({{at, at}, user, Meaning(Promise::token).with(Hint::stands_as_user), Footing::certain, tool->rule});
}

// sqlplus [-s] USER/PASSWORD[@DATABASE], and Oracle's other tools.
void find_sqlplus_login(Search& search, size_t at) {
  static constexpr ByteSet kStops("@ \t\r\n\"'`");
  const Haystack& text = search.text;
  size_t user = text.skip(text.until(at, kSpaces), kBlanks);
  if (text[user] == '-') user = text.skip(text.until(user, kSpaces), kBlanks);
  user += quote_size(text, user);
  const size_t slash = text.skip(user, kWordChars);
  if (slash > user && text[slash] == '/') offer_argument(search, at, {slash + 1, text.until(slash, kStops)});
}

// echo PASSWORD | COMMAND, where `at` is in a command that reads a password.
void find_piped_password(Search& search, size_t at) {
  const Haystack& text = search.text;
  const bool takes_pair = text.has(at, "chpasswd");
  auto input = takes_pair ? input_after(text, at + 8) : std::nullopt;
  if (!input) input = input_before(text, at);
  if (!input) return;
  Span value = *input;
  if (takes_pair) value.begin += text[value].find(':') + 1;
  if (const size_t line_end = text[value].find("\\n"); line_end != std::string_view::npos) {
    value.end = value.begin + line_end;
  } else if (text.has(at, "passwd") && !contains(text.line_after(at), "--stdin")) {
    return;  // It would ask twice.
  }
  offer_argument(search, value.begin, value);
}

// COMMAND NAME PASSWORD, or htpasswd -b FILE USER PASSWORD.
void find_last_argument(Search& search, size_t at) {
  const Haystack& text = search.text;
  const Words words = read_words(text, at);
  if (words.count < 3) return;
  const std::string_view options = text[words.spans[1]];
  const bool is_batch = options.starts_with('-') && contains(options, "b") && words.count >= 4;
  if (text.has(at, "htpasswd") ? !is_batch : words.count != 3) return;
  search.offer(
      {{at, at}, words.spans[words.count - 1], Promise::password, Footing::loose, Kind::command_line_password});
}

// net user NAME PASSWORD, net use [DRIVE:] SHARE PASSWORD, with switches anywhere.
void find_net_password(Search& search, size_t at) {
  const Haystack& text = search.text;
  const Words words = read_words(text, at);
  if (is_word(text[at - 1]) || !ends_with_any(text[words.spans[1]], {"use", "user"})) return;
  bool has_object = false;
  for (size_t index = 2; index < words.count; ++index) {
    const std::string_view word = text[words.spans[index]];
    if (word.starts_with('/') || word.ends_with(':')) continue;
    if (has_object) return offer_argument(search, at, words.spans[index]);
    has_object = true;
  }
}

// expect "password:", and then send "...\r" or pexpect's sendline("...").
bool find_expected_prompt(Search& search, Span name) {
  static constexpr ByteSet kBetween(":*?\"' \t\r\n{;)");
  const Haystack& text = search.text;
  const size_t send = text.skip(name.end, kBetween, 60);
  const size_t end = text.skip(send, kNameChars, 40);
  const bool is_sent = ends_with_any(text[Span{send, end}], {"send", "sendline"});
  if (!is_sent || !contains(text.before(name.begin, kNear), "expect")) return false;
  const auto value = read_quoted(text, end + (text.has(end, " -- ") ? 4 : 1));
  if (value) offer_argument(search, name.begin, value->span);
  return true;
}

void find_secure_string(Search& search, size_t at) {
  static constexpr ByteSet kStops("\"'\r\n|;)");
  const Haystack& text = search.text;
  if (!contains(text.line_after(at, kLongestText), "-asplaintext")) return;
  auto value = read_quoted(text, text.until(at, kStops));
  if (const size_t pipe = text.skip_back(at, kBlanks) - 1; text[pipe] == '|') {
    const size_t close = text.skip_back(pipe, kBlanks) - 1;
    if (kQuotes.has(text[close])) value = read_quoted(text, text.until_back(close, kQuotes) - 1);
  }
  if (value) offer_argument(search, at, value->span, Kind::powershell_plaintext_securestring);
}

}  // namespace uscan::detect::passwords
