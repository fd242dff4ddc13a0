#include <algorithm>

#include "finders.h"
#include "lexer.h"

namespace uscan::detect::passwords {
namespace {

bool is_named(std::string_view file_name, std::string_view known) {
  if (file_name.ends_with(".txt")) file_name.remove_suffix(4);
  if (!file_name.ends_with(known)) return false;
  return file_name.size() == known.size() || !is_alnum(file_name[file_name.size() - known.size() - 1]);
}

// The word of that index, from 0.
Span word_of(const Haystack& text, size_t at, size_t index) {
  auto word = read_word(text, text.skip(at, kBlanks));
  for (; word && index > 0; --index) word = read_word(text, text.skip(word->next, kBlanks));
  return word ? word->span : Span{};
}

// Empty if the line has none.
Span password_of(const Haystack& text, Span line, const KnownFile& file) {
  switch (file.layout) {
    case Layout::colon_fields:
      return colon_field_of(text, line, file.position);
    case Layout::words:
      return word_of(text, line.begin, file.position);
    case Layout::quoted_words:
      return text[line.begin] == '"' ? word_of(text, line.begin, file.position) : Span{};
    case Layout::host_and_login:
      return colon_field_of(text, {std::min(line.end, text.until(line.begin, kBlanks)), line.end}, 1);
    case Layout::after_method: {
      const size_t at = std::min({text[line].find("PSK "), text[line].find("EAP "), text[line].find("XAUTH ")});
      return at != std::string_view::npos ? word_of(text, line.begin + at, 1) : Span{};
    }
    case Layout::one_value:
      break;
  }
  return {};
}

void find_in_lines(Search& search, const KnownFile& file) {
  const Haystack& text = search.text;
  for (size_t at = text.has(0, "\xEF\xBB\xBF") ? 3 : 0; at < text.size();) {
    const Span line{at, text.until(at, kLineEnds, text.size())};
    if (line.size() > 0 && line.size() < kLongestToken && text[at] != '#') {
      search.offer({line, password_of(text, line, file), file.promise, Footing::certain, file.rule});
    }
    at = line.end + 1;
  }
}

}  // namespace

void find_by_file_name(Search& search) {
  const Haystack& text = search.text;
  if (search.file.syntax == Syntax::code) return;
  const auto file =
      std::ranges::find_if(kKnownFiles, [&](const KnownFile& each) { return is_named(search.file.name, each.name); });
  // The program that writes such a file may have its name.
  if (file == kKnownFiles.end() || text.has(0, "#!")) return;
  if (file->layout != Layout::one_value) return find_in_lines(search, *file);
  const size_t end = text.until(0, kSpaces, kLongestText);
  if (text.skip(end, kSpaces) == text.size()) search.offer({{}, {0, end}, file->promise, Footing::plain, file->rule});
}

}  // namespace uscan::detect::passwords
