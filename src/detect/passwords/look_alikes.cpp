#include "look_alikes.h"

#include <algorithm>
#include <optional>

#include "haystack.h"
#include "knowledge.h"
#include "randomness.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kNone = std::string_view::npos;

// In lower case, or in capitals with underscores.
bool is_plain_name(std::string_view text) {
  const auto any = [&](auto test) { return std::any_of(text.begin(), text.end(), test); };
  return any(is_lower) ? !any(is_upper) : text.find('_') != kNone;
}

// A name, or a short expression about one. Chance seldom puts this between two brackets of a generated password.
bool is_variable(std::string_view text) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_-.:/ |'\"[]()$=,");

  return consists_of(text, kChars) && (text.size() < 12 || is_plain_name(text) || !looks_generated(text));
}

bool is_wrapped(std::string_view value, std::string_view open, std::string_view close) {
  return value.size() > open.size() + close.size() && value.starts_with(open) && value.ends_with(close);
}

bool starts_just_so(std::string_view value, Phrases starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return value.starts_with(start); });
}

// People put a year or another number into a password. The numbers in names are small, or sizes in bits.
bool has_free_number(std::string_view value) {
  static constexpr ByteSet kDigits("0123456789");
  static constexpr WordList kSizes("16 32 64 128 256 384 512");
  const Haystack text(value);
  for (size_t at = 0; (at = text.until(at, kDigits)) < value.size();) {
    const Span number{at, text.skip(at, kDigits)};
    if (number.size() >= 2 && !kSizes.has(text[number])) return true;
    at = number.end;
  }
  return false;
}

struct Brackets {
  std::string_view open;
  char close;
};

constexpr Brackets kGapBrackets[] = {{"$(", ')'}, {"%(", ')'}, {"\\(", ')'}, {"#{", '}'},
                                     {"{", '}'},  {"<", '>'},  {"[", ']'}};

bool is_gap(std::string_view value, const Brackets& brackets) {
  if (!value.starts_with(brackets.open) || value.find(brackets.close) + 1 != value.size()) return false;
  return is_variable(value.substr(brackets.open.size(), value.size() - brackets.open.size() - 1));
}

// What stands between the first such brackets, if it may be a variable.
std::optional<std::string_view> gap_in(std::string_view value, const Brackets& brackets) {
  const size_t begin = value.find(brackets.open);
  if (begin == kNone) return std::nullopt;
  const std::string_view rest = value.substr(begin + brackets.open.size());
  const size_t end = rest.find(brackets.close);
  // A blank or a quote may have cut it short.
  const bool is_cut_short = (begin == 0 || brackets.open.size() > 1) && !rest.empty() && is_alpha(rest.front());
  const std::string_view inside = rest.substr(0, end);
  return (end != kNone || is_cut_short) && is_variable(inside) ? std::optional(inside) : std::nullopt;
}

bool has_gap(std::string_view value) {
  return std::ranges::any_of(kGapBrackets,
                             [&](const Brackets& brackets) { return gap_in(value, brackets).has_value(); });
}

// Pass{suffix}1, key_<id>
bool has_plainly_named_gap(std::string_view value) {
  return std::ranges::any_of(kGapBrackets, [&](const Brackets& brackets) {
    const auto inside = gap_in(value, brackets);
    return inside && inside->size() >= 3 && is_alpha(inside->front()) && is_plain_name(*inside);
  });
}

// ${NAME}, {{ name }}, #{name} or $(name) in a longer text, spelt as chance would hardly spell it.
bool has_named_gap(std::string_view value) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_. ");
  const Haystack text(value);
  for (const std::string_view open : {"${", "{{", "#{", "$(", "%("}) {
    const size_t at = value.find(open);
    if (at == kNone) continue;
    const Span name{at + open.size(), text.skip(at + open.size(), kChars)};
    if (name.size() >= 3 && text[name.end] == (open.back() == '{' ? '}' : ')')) return true;
  }
  return false;
}

// "pa$$word" and "$ummer2024!" are passwords.
bool is_shell_variable(std::string_view value) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_-.:/$>[]'\"\\");
  if (value.starts_with("\\$")) value.remove_prefix(1);
  return value.starts_with('$') && consists_of(value, kChars) && is_variable(value);
}

// $NAME or %NAME% in capitals.
bool has_shell_variable(std::string_view value) {
  static constexpr ByteSet kCapitals("ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
  const size_t at = value.find_first_of("$%");
  return at != kNone && Haystack(value).skip(at + 1, kCapitals) > at + 4;
}

size_t count_format_verbs(std::string_view value) {
  static constexpr ByteSet kFlags("0123456789.*-#lhz$");
  static constexpr ByteSet kVerbs("sdvqxXrpu@");
  const Haystack text(value);
  size_t verbs = 0;
  for (size_t at = value.find('%'); at != kNone; at = value.find('%', at + 1)) {
    const size_t verb = text.skip(at + 1, kFlags, 6);
    verbs += kVerbs.has(text[verb]) && !is_alnum(text[verb + 1]) ? 1 : 0;
  }
  return verbs;
}

bool is_marked_name(std::string_view value) {
  return std::ranges::any_of(kReferenceMarks, [&](std::string_view mark) {
    return is_wrapped(value, mark, mark) && is_variable(value.substr(mark.size(), value.size() - 2 * mark.size()));
  });
}

bool is_call(std::string_view value) {
  static constexpr ByteSet kMemberChars = ByteSet::alnum_and("_.:$");
  const Haystack text(value);
  const size_t end = text.skip(0, kMemberChars);
  const bool is_cut_short = end + 1 == value.size();
  if (end <= 1) return false;
  return text[end] == '(' ? is_cut_short || ends_with_any(value, {")", ");"}) : is_cut_short && text[end] == '[';
}

// Forms that a person may also give a password: $ummer2024, #Tulip87#, Tulip(1987).
bool is_decorated_name(std::string_view value) {
  return is_shell_variable(value) || is_marked_name(value) || is_call(value);
}

// Says where the secret is kept, or leaves a gap for it.
bool is_reference(std::string_view value) {
  if (std::ranges::any_of(kGapBrackets, [&](const Brackets& brackets) { return is_gap(value, brackets); })) return true;
  if (has_named_gap(value) || is_wrapped(value, "((", "))")) return true;
  const size_t colon = value.find(':');
  if (colon != kNone && kStores.has(value.substr(0, colon))) return true;
  return starts_just_so(value, kReferenceStarts) && (is_variable(value.substr(2)) || contains_any(value, {" ", "}}"}));
}

bool is_ciphertext(std::string_view value) {
  const auto fits = [&](const Ciphertext& form) {
    return value.size() >= form.shortest && value.starts_with(form.start);
  };
  return std::ranges::any_of(kCiphertexts, fits) || is_wrapped(value, "{", "=}");  // The last is Maven's.
}

constexpr ByteSet kPathChars = ByteSet::alnum_and("_-./\\~:@* ");

bool is_location(std::string_view value) {
  if (contains_any(value, {"://", ":\\/\\/"})) return true;
  const bool is_rooted = value.starts_with("./") || value.starts_with("../") || value.starts_with("~/") ||
                         value.substr(1).starts_with(":\\");
  return is_rooted && consists_of(value, kPathChars);
}

bool is_path(std::string_view value) {
  const bool has_steps = value.front() == '/' || std::ranges::count(value, '/') >= 2;
  return has_steps && consists_of(value, kPathChars) && !looks_generated(value);
}

// php74:9000
bool is_host_and_port(std::string_view value) {
  static constexpr ByteSet kHostChars("abcdefghijklmnopqrstuvwxyz0123456789.-_");
  const size_t colon = Haystack(value).skip(0, kHostChars);
  return colon + 2 < value.size() && value[colon] == ':' && std::ranges::all_of(value.substr(colon + 1), is_digit);
}

// A date, a version, a colour, a number in hex or a wallet's address.
bool is_figure(std::string_view value) {
  static constexpr ByteSet kNumeric("0123456789.-:,/ +^~<>=*vxTZ");
  static constexpr ByteSet kVersionChars("0123456789abcdefghijklmnopqrstuvwxyz.-+:~");
  if (consists_of(value, kNumeric)) return !std::ranges::all_of(value, is_digit);
  const size_t dot = value.find('.');
  const bool starts_as_version = dot > 0 && dot < 4 && consists_of(value.substr(0, dot + 2), kNumeric);
  if (starts_as_version && (consists_of(value, kVersionChars) || std::ranges::count(value, '.') > 1)) return true;
  if (value.front() == '#' && value.size() == 7) return std::ranges::all_of(value.substr(1), is_hex);
  return value.starts_with("0x") && value.size() <= 42 && std::ranges::all_of(value.substr(2), is_hex);
}

bool is_public_data(std::string_view value) {
  constexpr size_t kShortestKey = 32;
  const bool is_digest = kDigestNames.has(value.substr(0, value.find_first_of("-:=/")));
  return is_figure(value) || (value.size() >= kShortestKey && (is_digest || starts_just_so(value, kPublicStarts)));
}

bool is_mask(std::string_view value) {
  static constexpr ByteSet kMaskChars("xX*#.-_?");
  return contains_any(value, kMaskParts) || consists_of(value, kMaskChars) || std::ranges::none_of(value, is_alnum);
}

// The middle of "..." + name + "...".
bool is_concatenation(std::string_view value) {
  if (is_wrapped(value, "+", "+") && is_variable(value.substr(1, value.size() - 2))) return true;
  return value.find_first_of("\"'`") < 2 && contains_any(value, {" + ", "\"+", "+\"", "'+", "+'", " . $", "\".$"});
}

bool is_pattern(std::string_view value) {
  const auto is_in_value = [&](std::string_view part) { return contains(value, part); };
  return contains_any(value, kPatternParts) ||
         (contains(value, "\\") && std::ranges::count_if(kOperatorParts, is_in_value) > 1);
}

// cryptography.x509.Certificate
bool is_dotted_name(std::string_view value) {
  return std::ranges::count(value, '.') >= 2 && is_lower(value.front()) && is_alpha(value.back()) &&
         std::ranges::any_of(value, is_upper) && consists_of(value, kNameChars) && !looks_generated(value);
}

bool resembles_other(std::string_view value) {
  if (starts_with(value, "&lt;") || starts_with(value, "&#x3c;") || value.ends_with("&gt;")) return true;
  if (starts_just_so(value, kReferenceStarts) || is_wrapped(value, "<", ">") || is_wrapped(value, "^", "$"))
    return true;
  if (value.starts_with("}}") || value.starts_with("--") || value.starts_with("\\u") || value.starts_with('\x1B'))
    return true;
  if (is_decorated_name(value) && (!has_free_number(value) || has_word(value, kStockWords))) return true;
  if (has_shell_variable(value) && std::ranges::none_of(value, is_lower)) return true;
  return has_plainly_named_gap(value) || is_path(value) || is_concatenation(value) || is_pattern(value) ||
         is_dotted_name(value) || count_format_verbs(value) > 1;
}

bool holds_syntax(std::string_view value) {
  // A value that starts or ends with one of these may be a piece of something longer.
  static constexpr ByteSet kEdges(":,; \t");
  return kEdges.has(value.front()) || kEdges.has(value.back()) || is_decorated_name(value) || has_gap(value) ||
         has_shell_variable(value) || count_format_verbs(value) > 0 || contains_any(value, kOperatorParts) ||
         starts_just_so(value, kPublicStarts) || kDigestNames.has(value.substr(0, value.find_first_of("-:=/")));
}

std::string_view extension_of(std::string_view name) {
  const size_t dot = name.rfind('.');
  return dot == kNone ? "" : name.substr(dot + 1);
}

}  // namespace

bool is_something_else(std::string_view value) {
  if (is_mask(value) || is_public_data(value) || is_ciphertext(value)) return true;
  if (consists_of(value, kWordChars) && !value.starts_with("__")) return false;
  if (is_reference(value) || is_location(value) || is_host_and_port(value)) return true;
  return is_decorated_name(value) && !has_free_number(value) && !looks_generated(value);
}

Hints resemblances_of(std::string_view value) {
  Hints hints;
  if (std::ranges::all_of(value, is_alnum)) return hints;
  if (resembles_other(value)) {
    hints.add(Hint::resembles_other);
  } else if (holds_syntax(value)) {
    hints.add(Hint::holds_syntax);
  } else if (consists_of(value, kPathChars)) {
    hints.add_if(kFileExtensions.has(extension_of(value)), Hint::resembles_file);
    hints.add_if(kDomainEndings.has(extension_of(value)), Hint::resembles_host);
  }
  return hints;
}

bool may_be_digest(std::string_view value) {
  static constexpr ByteSet kBase64 = ByteSet::alnum_and("+/=");
  const auto has_size = [&](std::initializer_list<size_t> sizes) {
    return std::ranges::count(sizes, value.size()) > 0;
  };
  if (std::ranges::all_of(value, is_hex)) return has_size({32, 40, 56, 64, 96, 128});
  return value.ends_with('=') && has_size({24, 28, 44, 88}) && consists_of(value, kBase64);
}

bool has_file_extension(std::string_view name) {
  const std::string_view extension = extension_of(name);
  return (kFileExtensions.has(extension) || kCodeExtensions.has(extension)) && !ends_with_any(extension, {"key", "db"});
}

}  // namespace uscan::detect::passwords
