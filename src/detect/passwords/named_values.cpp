#include "finders.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kLongestName = 100;

// The two bytes of a Latin letter with an accent.
bool is_accented_letter(const Haystack& text, size_t at) {
  static constexpr ByteSet kLeads("\xC3\xC4\xC5");
  return kLeads.has(text[at]) && is_foreign(text[at + 1]);
}

// The name around `at`; empty if it is too long to be one.
Span name_at(const Haystack& text, size_t at) {
  Span name{text.skip_back(at, kNameChars, kLongestName), text.skip(at, kNameChars, kLongestName)};
  while (is_accented_letter(text, name.end) && name.size() < kLongestName) {
    name.end = text.skip(name.end + 2, kNameChars, kLongestName);
  }
  while (is_accented_letter(text, name.begin - 2) && name.size() < kLongestName) {
    name.begin = text.skip_back(name.begin - 2, kNameChars, kLongestName);
  }
  if (name.size() >= kLongestName) return {};
  if (text[name.begin - 1] == '\\' && name.begin < at && text[name.begin] == 'n') ++name.begin;
  return name;
}

// "Public key: ...", "API token: ..." and "Mot de passe : ..." are names of more than one word.
Span with_qualifier(const Haystack& text, Span name) {
  if (text[name.begin - 1] != ' ' || (text[name.end] != ':' && !text.has(name.begin, "passe"))) return name;
  return {name.begin - 1 - text.word_before(name.begin).size(), name.end};
}

Meaning meaning_at(const Search& search, Span name) {
  const bool is_wordpress_salt = search.file.name == "wp-config.php" && search.text[name].ends_with("_SALT");
  return is_wordpress_salt ? Promise::secret : meaning_of(search.text[with_qualifier(search.text, name)]);
}

void find_named_value(Search& search, Span name) {
  if (!may_lead_to_value(search, name)) return;
  const std::string_view word = search.text[name];
  for (const ExactName& exact : kExactNames) {
    if (word == exact.name) exact.finder(search, name.begin);
  }
  if (find_in_known_call(search, name)) return;
  const Meaning meaning = meaning_at(search, name);
  if (!meaning.has_keyword()) return;
  if (!meaning.may_name_secret() && !meaning.hints.has(Hint::password_in_name)) {
    find_assignment(search, name, meaning);
    return;
  }
  if (meaning.is_password() && (find_in_sql(search, name) || find_expected_prompt(search, name))) return;
  for (const auto find :
       {find_in_markup, find_in_page_text, find_comparison, find_assignment, find_in_call, find_directive}) {
    if (find(search, name, meaning)) return;
  }
}

}  // namespace

size_t find_name_around(Search& search, size_t at) {
  const Span name = name_at(search.text, at);
  if (name.size() > 0) find_named_value(search, name);
  return name.end;
}

void find_name(Search& search, size_t at) { find_name_around(search, at); }

void find_foreign_name(Search& search, size_t at) {
  const Haystack& text = search.text;
  for (const Keyword& keyword : kForeignKeywords) {
    if (text.after(at, keyword.word.size()) != keyword.word) continue;
    Span name{at, at + keyword.word.size()};
    while (name.size() < kLongestName && (is_foreign(text[name.begin - 1]) || kNameChars.has(text[name.begin - 1]))) {
      --name.begin;
    }
    return find_named_value(search, name);
  }
}

}  // namespace uscan::detect::passwords
