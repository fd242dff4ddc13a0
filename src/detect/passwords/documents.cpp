#include <algorithm>

#include "finders.h"
#include "lexer.h"

// Documents that say what they are in one field and hold the secret in another.
namespace uscan::detect::passwords {
namespace {

struct YamlLine {
  size_t begin;
  size_t content;  // After the indentation and a list's dash.
  size_t end;
  bool is_item;
  size_t indent() const { return content - begin; }
};

YamlLine line_at(const Haystack& text, size_t begin) {
  static constexpr ByteSet kNewline("\n");
  const size_t content = text.skip(begin, kBlanks);
  const bool is_item = text.has(content, "- ");
  return {begin, is_item ? content + 2 : content, text.until(begin, kNewline, kMaxContextDistance), is_item};
}

// Indented JSON reads as YAML does, but for the quotes.
Span key_of(const Haystack& text, const YamlLine& line) {
  const size_t begin = line.content + quote_size(text, line.content);
  return {begin, text.skip(begin, kNameChars)};
}

bool is_filler(const Haystack& text, const YamlLine& line) {
  return text.ends_line(line.content) || text[line.content] == '#';
}

// Whether `line` is outside the mapping whose keys are indented by `indent`. A second "kind" is, in any case.
bool leaves_mapping(const Haystack& text, const YamlLine& line, size_t indent) {
  if (is_filler(text, line)) return false;
  return line.indent() < indent || text.has(line.begin, "---") || text.has(line.content, "```") ||
         (line.indent() == indent && text[key_of(text, line)] == "kind");
}

// The lines around the one that starts at `kind`, as far as they belong to the same mapping.
Span mapping_around(const Haystack& text, size_t kind, size_t indent) {
  static constexpr ByteSet kNewline("\n");
  Span mapping{kind, line_at(text, kind).end + 1};
  const auto starts_item = [&](const YamlLine& line) { return line.is_item && line.indent() == indent; };
  while (mapping.begin > 0 && kind - mapping.begin < kMaxContextDistance &&
         !starts_item(line_at(text, mapping.begin))) {
    const size_t begin = text.until_back(mapping.begin - 1, kNewline, kMaxContextDistance - (kind - mapping.begin));
    if (text[begin - 1] != '\n' || leaves_mapping(text, line_at(text, begin), indent)) break;
    mapping.begin = begin;
  }
  while (mapping.end < std::min(text.size(), kind + kMaxContextDistance)) {
    const YamlLine line = line_at(text, mapping.end);
    if (leaves_mapping(text, line, indent) || starts_item(line)) break;
    mapping.end = line.end + 1;
  }
  return mapping;
}

void offer_entry(Search& search, const YamlLine& line, bool is_encoded) {
  const Haystack& text = search.text;
  const Span name = key_of(text, line);
  const size_t colon = name.end + quote_size(text, name.end);
  if (text[colon] != ':') return;
  size_t at = text.skip(colon + 1, kBlanks);
  if (is_encoded && (text[at] == '|' || text[at] == '>')) at = text.skip(line.end, kSpaces);
  const auto value = read_word(text, at);
  if (!value) return;
  find_in_field(search, {.name = std::string(text[name]),
                         .begin = value->span.begin,
                         .end = value->span.end,
                         .record = is_encoded ? RecordKind::kubernetes_data : RecordKind::kubernetes_string_data});
}

}  // namespace

// A record reader takes whole manifests. This is for those in source code and in decoded text, where none goes.
void find_kubernetes_secret(Search& search, size_t kind) {
  const Haystack& text = search.text;
  const size_t colon = text.skip_back(kind - quote_size(text, kind - 1), kBlanks);
  const std::string_view key = text[colon - 2] == '"' ? "\"kind\":" : "kind:";
  if (!text.has_before(colon, key)) return;
  const size_t begin = text.until_back(colon, kLineEnds);
  const size_t indent = colon - key.size() - begin;
  static constexpr ByteSet kMargin(" \t-");
  if (text.skip(begin, kMargin) != begin + indent) return;
  const Span mapping = mapping_around(text, begin, indent);
  std::string_view section;
  size_t entry_indent = 0;
  for (size_t at = mapping.begin; at < mapping.end;) {
    const YamlLine line = line_at(text, at);
    at = line.end + 1;
    if (is_filler(text, line)) continue;
    if (line.indent() <= indent) {
      section = text[key_of(text, line)];
      entry_indent = 0;
    } else if (section == "data" || section == "stringData") {
      if (entry_indent == 0) entry_indent = line.indent();
      if (line.indent() == entry_indent) offer_entry(search, line, section == "data");
    }
  }
}

// "d" is the private part of an RSA or elliptic-curve key, and "k" is a symmetric key.
void find_jwk_member(Search& search, size_t at) {
  static constexpr ByteSet kBetween("\"': ");
  constexpr size_t kKeyReach = 4000;
  const Haystack& text = search.text;
  const auto value = read_quoted(text, text.skip(at + 2, kBetween, 6) - 1);
  if (!value || value->span.size() < 20) return;
  const std::string_view around = text.around(at, kKeyReach);
  if (around.find("kty") == around.npos) return;
  search.offer({{at + 1, at + 2}, value->span, Promise::token, Footing::plain, Kind::jwk_private_key});
}

void find_service_account_key(Search& search, size_t at) {
  const Span name{at, search.text.skip(at, kNameChars)};
  static constexpr ByteSet kKeyChars = ByteSet::alnum_and("+/=\\- ");
  constexpr size_t kShortestKey = 800;
  const Haystack& text = search.text;
  const size_t begin = text.skip(name.end + 2, kBlanks) + 1;
  if (!text.has(begin, "-----begin") || !contains(text.before(name.begin, 400), "service_account")) return;
  const Span key{begin, text.skip(begin, kKeyChars, kLongestToken)};
  if (key.size() >= kShortestKey)
    search.offer({name, key, Promise::secret, Footing::plain, Kind::gcp_service_account}, Shape::random);
}

// The start-up banner prints the password, and two lines below it the file that holds it.
void find_jenkins_password(Search& search, size_t at) {
  const Span name{at, search.text.skip(at, kNameChars)};
  const Haystack& text = search.text;
  const size_t end = text.skip_back(text.until_back(name.begin, kLineEnds), kSpaces);
  const Span value{text.skip_back(end, kWordChars), end};
  if (value.size() != 32 || !text.starts_line(value.begin)) return;
  search.offer({name, value, Promise::token, Footing::plain, Kind::jenkins_initial_admin_password});
}

}  // namespace uscan::detect::passwords
