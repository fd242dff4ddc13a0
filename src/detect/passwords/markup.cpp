#include "finders.h"
#include "lexer.h"
#include "uscan/base/base64.h"

// XML elements, and names that are themselves the value of a field, with the secret in the next field.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kTagEnds("<>");

// The text of the element whose opening tag ends at or after `at`.
void find_element_text(Search& search, Clue clue, size_t at) {
  static constexpr ByteSet kTextEnds("<\r\n");
  static constexpr ByteSet kDataEnds("]\r\n");
  const Haystack& text = search.text;
  const size_t close = text.until(at, kTagEnds);
  if (text[close] != '>' || text[close - 1] == '/') return;
  const size_t begin = text.skip(close + 1, kSpaces);
  if (text.has(begin, "<value>")) return find_element_text(search, clue, begin + 1);
  const bool is_data = text.has(begin, "<![cdata[");
  const auto value = is_data ? read_bare(text, begin + 9, kDataEnds) : read_bare(text, begin, kTextEnds);
  if (!value || (!is_data && !text.has(text.skip(value->next, kSpaces), "</"))) return;
  clue.value = {value->span.begin, text.skip_back(value->next, kBlanks)};
  if (!contains(text[Span{at, close}], "base64")) return search.offer(clue);
  if (const auto plain = decode_base64(text[clue.value])) search.offer(clue, *plain);
}

// Whether the name is given as `name="..."`, `"key": "..."`, `<name>...` or `variable "..."`.
bool is_field_value(const Haystack& text, Span name) {
  static constexpr ByteSet kBetween("\"'\\=:> ");
  name.begin = start_of_store_path(text, name);
  const size_t end = text.skip_back(name.begin, kBetween, 8);
  if (name.begin - end < 2 && text[end] != '>') return false;
  return kNameFields.has(text[Span{text.skip_back(end, kWordChars, 16), end}]);
}

// The same record may give the value first.
bool find_value_before(Search& search, const Clue& clue) {
  static constexpr ByteSet kRecordStarts("{<");
  const Haystack& text = search.text;
  size_t begin = text.until_back(clue.name.begin, kRecordStarts);
  if (search.file.has_extension({"yaml", "yml"})) {
    const size_t line = text.until_back(clue.name.begin, kLineEnds);
    begin = text.skip(text.until_back(text.skip_back(line, kLineEnds, 2), kLineEnds), kBlanks);
    if (!text.has(begin, "- value:") || text[text.skip(line, kBlanks)] == '-') return false;
  } else if (!kRecordStarts.has(text[begin - 1])) {
    return false;
  }
  return find_value_field(search, clue, begin, clue.name.begin);
}

}  // namespace

size_t start_of_store_path(const Haystack& text, Span name) {
  static constexpr ByteSet kPathChars = ByteSet::alnum_and("_-./${}");
  if (text[name.begin - 1] != '/') return name.begin;
  const size_t begin = text.skip_back(name.begin, kPathChars);
  return text[begin] == '/' && text[begin + 1] != '/' ? begin : name.begin;
}

bool find_value_field(Search& search, const Clue& clue, size_t at, size_t end) {
  static constexpr ByteSet kStops = ByteSet::alnum_and("}>");
  constexpr size_t kReach = 250;
  const Haystack& text = search.text;
  const bool is_element = text[at] == '<';
  // A block under the name is all about it. Among equal fields, the value comes soon and before the next name.
  const bool is_block = at > clue.name.end || text.has(at, "\" {");
  end = std::min(end, at + kReach);
  for (int words = 0; is_block || words < 5; ++words) {
    at = text.until(at, kStops);
    if (text[at] == '>' && is_element) at = text.until(at + 1, kStops);
    if (at >= end || !is_alnum(text[at])) return false;
    const Span field{at, text.skip(at, kNameChars)};
    at = field.end;
    const std::string_view head = text[field].substr(text[field].rfind('-') + 1);
    if (kNameFields.has(head) && text[field.begin - 1] != '/') return false;
    if (!kValueFields.has(head)) continue;
    if (text[field.begin - 1] == '<') {
      find_element_text(search, clue, at);
      return true;
    }
    const size_t sign = text.skip(at + quote_size(text, at), kBlanks);
    if (text[sign] != '=' && text[sign] != ':') continue;
    const auto value = read_word(text, text.skip(sign + 1, kBlanks));
    if (value && (value->is_quoted || (search.file.syntax != Syntax::code && text.ends_line(value->next)))) {
      offer_literal(search, clue, value->span);
    }
    return true;
  }
  return false;
}

bool find_in_markup(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  const Clue clue{.name = name, .meaning = meaning};
  const size_t tag = text[name.begin - 1] == ':' ? text.skip_back(name.begin - 1, kWordChars, 16) : name.begin;
  if (text[tag - 1] == '<' && (text[name.end] == '>' || text[name.end] == ' ')) {
    find_element_text(search, clue, name.end);
    return true;
  }
  const size_t end = name.end + quote_size(text, name.end);
  if (text[end] == '=' || text[end] == ':' || !is_field_value(text, name)) return false;
  if (find_value_field(search, clue, name.end, text.size()) || find_value_before(search, clue)) return true;
  const bool is_entry = contains_any(text.line_before(name.begin, 40), kEntryTags);
  if (is_entry) find_element_text(search, {.name = name, .meaning = meaning, .footing = Footing::loose}, name.end);
  return is_entry;
}

}  // namespace uscan::detect::passwords
