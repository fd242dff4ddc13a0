#include "finders.h"
#include "lexer.h"

// The text of a web page, where tags may stand anywhere between a label and its value.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kTagEnds("<>");

// Past white space, and tags that only style text or lay it out.
size_t skip_layout(const Haystack& text, size_t at) {
  constexpr int kMostTags = 8;
  for (int count = 0; count < kMostTags; ++count) {
    at = text.skip(at, kSpaces);
    if (text.has(at, "&nbsp;")) {
      at += 6;
      continue;
    }
    if (text[at] != '<') break;
    const size_t tag = at + (text[at + 1] == '/' ? 2 : 1);
    const size_t close = text.until(tag, kTagEnds);
    if (text[close] != '>' || !kLayoutTags.has(text[Span{tag, text.skip(tag, kWordChars)}])) break;
    at = close + 1;
  }
  return at;
}

// The size of what says "here it comes" after a label; 0 if nothing does.
size_t sign_size(const Haystack& text, size_t at) {
  for (const std::string_view sign : {":", "\uFF1A", "is:", "is "}) {
    if (text.has(at, sign)) return sign.size();
  }
  return 0;
}

}  // namespace

bool find_in_page_text(Search& search, Span name, Meaning meaning) {
  static constexpr ByteSet kValueEnds(" \t\r\n<");
  const Haystack& text = search.text;
  if (text[name.end] == '=' || text[name.end] == '(' || kQuotes.has(text[name.end]) || text.has(name.end, "://"))
    return false;
  const size_t sign = skip_layout(text, name.end);
  const size_t size = sign_size(text, sign);
  if (size == 0 && text[name.end] != '<') return false;
  const size_t begin = skip_layout(text, sign + size);
  if (quote_size(text, begin) > 0) return false;
  Span value{begin, text.until(begin, kValueEnds, kLongestText)};
  const std::string_view between = text[Span{name.end, begin}];
  const bool ends_at_tag = text[value.end] == '<' && skip_layout(text, value.end) > value.end;
  const bool fills_element = ends_at_tag || text.has(value.end, "</");
  if (!fills_element && between.find_first_of("<&") == between.npos) return false;
  if (size == 0 && !contains_any(between, {"<td", "<dd"})) return false;
  const bool is_sentence = is_alpha(text[sign]) && size > 0;
  if (is_sentence && text[value].ends_with('.')) --value.end;
  // A manual's table has a parameter's name in one cell, and something about it in the next.
  const bool may_be_parameter = size == 0 && is_lower(text[name.begin]) && text[name.begin - 1] != ' ';
  // "If the password is lost."
  const bool may_be_prose = is_sentence && !contains(between, "<") && std::ranges::all_of(text[value], is_lower);
  const bool is_alone = !may_be_prose && (fills_element || text.ends_line(value.end));
  offer_literal(search, {name, {}, meaning, is_alone && !may_be_parameter ? Footing::plain : Footing::loose}, value);
  return true;
}

}  // namespace uscan::detect::passwords
