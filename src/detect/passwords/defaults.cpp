#include "arguments.h"
#include "finders.h"
#include "lexer.h"

// Literals that stand in when an expression or a template has no other value.
namespace uscan::detect::passwords {
namespace {

// A formatter breaks a long expression before or after an operator.
bool goes_on_below(const Haystack& text, size_t line_end) {
  static constexpr ByteSet kEndings("|?:\\");
  static constexpr ByteSet kStarts("|?:.");
  const size_t next = text.skip(line_end, kSpaces);
  const bool is_operator = kStarts.has(text[next]) && (text[next] != ':' || text[next + 1] == ' ');
  return is_operator || text.has(next, "or ") || kEndings.has(text[text.skip_back(line_end, kBlanks) - 1]);
}

// Past what may stand between a sign and its literal: brackets, =, and the head of a closure.
size_t skip_to_literal(const Haystack& text, size_t at) {
  static constexpr ByteSet kOpeners(" \t\r\n({=:");
  at = text.skip(at, kOpeners);
  for (const std::string_view head : {"|_|", "||", ") ->", ") =>"}) {
    if (text.has(at, head)) return text.skip(at + head.size(), kOpeners);
  }
  return at;
}

// In the arguments of a call, `is_nested`, the literal may stand in for something else.
bool find_after_sign(Search& search, const Clue& clue, size_t at, bool is_nested) {
  static constexpr ByteSet kFirsts(" .|?");
  const Haystack& text = search.text;
  if (!kFirsts.has(text[at])) return false;
  for (const auto& [sign, footing] : kFallbacks) {
    if (sign.front() != text[at] || !text.has(at, sign)) continue;
    const auto value = read_literal(text, skip_to_literal(text, at + sign.size()));
    // In prose, backquotes mark names.
    if (!value || (search.file.syntax != Syntax::code && text[value->span.end] == '`')) continue;
    search.offer({clue.name, value->span, clue.meaning, is_nested ? Footing::loose : footing});
    if (footing == Footing::plain) return true;
  }
  return false;
}

// getenv("NAME", "..."), coalesce(var.name, "..."). `open` is the call's bracket.
bool find_default_argument(Search& search, const Clue& clue, size_t open) {
  const Haystack& text = search.text;
  const std::string_view callee = text[Span{text.skip_back(open, kNameChars), open}];
  if (!has_word(callee, kDefaultingWords) && !ends_with(callee, ".get")) return false;
  const Arguments arguments = read_arguments(text, open);
  if (arguments.count < 2 || !arguments.is_literal[arguments.count - 1]) return false;
  // Other getters may take a section and a name.
  const Footing footing = contains(callee, "env") ? clue.footing : Footing::loose;
  offer_literal(search, {clue.name, {}, clue.meaning, footing}, arguments.literals[arguments.count - 1]);
  return true;
}

// {{ "..." | b64enc }}, $(echo '...' | base64 -d).
bool find_piped_literal(Search& search, const Clue& clue, size_t at) {
  const Haystack& text = search.text;
  for (const std::string_view start : {"{{ ", "$(echo -n ", "$(echo "}) {
    if (!text.has(at, start)) continue;
    const auto value = read_quoted(text, at + start.size());
    if (!value || text[text.skip(value->next, kBlanks)] != '|') return false;
    search.offer({clue.name, value->span, clue.meaning});
    return true;
  }
  return false;
}

// Walks along one expression, from one sign to the next.
class ExpressionWalk {
 public:
  ExpressionWalk(const Search& search, size_t at)
      : text_(search.text),
        is_code_(search.file.syntax == Syntax::code),
        is_template_(kTemplateStarts.has(text_[at])),
        takes_blanks_(is_code_ || is_template_ || text_[at - 1] == ')' || text_[at - 1] == ']'),
        end_(at + kReach),
        at_(text_.until(at, kSigns, kReach)) {}

  bool is_over() const { return at_ >= end_; }
  bool is_nested() const { return depth_ > 0 && !is_template_; }
  size_t at() const { return at_; }

  void step() {
    const std::optional<size_t> next = past_sign();
    at_ = next ? text_.until(*next, kSigns, kReach) : end_;
  }

 private:
  static constexpr ByteSet kTemplateStarts{"{$<#"};
  static constexpr ByteSet kSigns{" .|?,;=()[]{}\"'\r\n"};
  static constexpr size_t kReach = 240;

  // Nothing if the expression ends here.
  std::optional<size_t> past_sign() {
    const auto next_if = [&](bool goes_on) { return goes_on ? std::optional(at_ + 1) : std::nullopt; };
    switch (text_[at_]) {
      case '(':
      case '[':
      case '{':
        ++depth_;
        return at_ + 1;
      case ')':
      case ']':
      case '}':
        return next_if(--depth_ >= 0);
      case '"':
      case '\'': {
        const auto string = read_quoted(text_, at_);
        return string ? std::optional(string->next) : std::nullopt;
      }
      case '\r':
      case '\n':
        if (!is_code_ || (depth_ == 0 && !goes_on_below(text_, at_))) return std::nullopt;
        return std::max(at_ + 1, text_.skip(at_, kSpaces) - 1);
      case ',':
        return next_if(depth_ > 0);
      case '=':
        return next_if(depth_ > 0 || is_template_ || text_[at_ - 1] == '=' || text_[at_ - 1] == '!' ||
                       text_[at_ + 1] == '=');
      case ' ':
        // In a sentence or a command line, the next word has nothing to do with the name.
        return next_if(takes_blanks_ && !text_.has(at_, " //") && !text_.has(at_, " #"));
      default:
        return next_if(text_[at_] != ';');
    }
  }

  const Haystack& text_;
  const bool is_code_;
  const bool is_template_;
  const bool takes_blanks_;
  const size_t end_;
  size_t at_;
  int depth_ = 0;
};

}  // namespace

bool find_fallback(Search& search, const Clue& clue, size_t at) {
  if (find_piped_literal(search, clue, at)) return true;
  for (ExpressionWalk walk(search, at); !walk.is_over(); walk.step()) {
    if (find_after_sign(search, clue, walk.at(), walk.is_nested())) return true;
    if (search.text[walk.at()] == '(' && find_default_argument(search, clue, walk.at())) return true;
  }
  return false;
}

bool find_template_default(Search& search, Clue clue) {
  const Haystack& text = search.text;
  const std::string_view value = text[clue.value];
  if (value.starts_with("{{") || value.starts_with("${{") || value.starts_with("<%") || value.starts_with("#{")) {
    return find_fallback(search, clue, clue.value.begin);
  }
  if (!value.starts_with("${") || !value.ends_with('}')) return false;
  static constexpr ByteSet kVariableChars("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
  if (const size_t dash = text.skip(clue.value.begin + 2, kVariableChars); text[dash] == '-') {
    offer_literal(search, clue, {dash + 1, clue.value.end - 1});
    return true;
  }
  const size_t sign = text.skip(clue.value.begin + 2, kNameChars);
  if (text[sign] != ':' || text[sign + 1] == '?' || text[sign + 1] == '+')
    return find_fallback(search, clue, clue.value.begin);
  // The shell's ${NAME:-DEFAULT}; or Spring's ${name:DEFAULT}, which is like ${env:NAME} and a shell's ${NAME:0:8}.
  const bool is_of_shell = text[sign + 1] == '-' || text[sign + 1] == '=';
  if (!is_of_shell && kStores.has(text[Span{clue.value.begin + 2, sign}])) return true;
  if (!is_of_shell) clue.footing = Footing::loose;
  offer_literal(search, clue, {sign + (is_of_shell ? 2 : 1), clue.value.end - 1});
  return true;
}

}  // namespace uscan::detect::passwords
