#include <algorithm>

#include "finders.h"
#include "lexer.h"

// Names and values with nothing but blanks between them.
namespace uscan::detect::passwords {
namespace {

// A name and the word after it.
struct Directive {
  const Search& search;
  Span name;
  Value value;
  Meaning meaning;

  const Haystack& text() const { return search.text; }
};

bool is_option(const Haystack& text, Span name) { return text[name.begin] == '-'; }

bool is_written_for_people(const FileKind& file) {
  return file.syntax == Syntax::prose || file.syntax == Syntax::unknown;
}

bool is_any_option(const Directive& line) { return is_option(line.text(), line.name); }

bool is_option_with_literal(const Directive& line) {
  return is_any_option(line) && (line.value.is_quoted || line.search.file.syntax == Syntax::config);
}

// CREATE USER app PASSWORD '...'
bool is_part_of_sql(const Directive& line) {
  return line.value.is_quoted && line.meaning.is_password() && is_in_user_statement(line.text(), line.name.begin);
}

// mysql-server mysql-server/root_password password VALUE
bool is_debconf_answer(const Directive& line) {
  const Haystack& text = line.text();
  return text[line.name] == "password" && contains(text.word_before(line.name.begin), "pass") &&
         contains(text.line_before(line.name.begin, 40), "/");
}

// Log in with the password `...`.
bool is_named_in_prose(const Directive& line) {
  return is_written_for_people(line.search.file) && line.value.is_quoted &&
         ends_with(line.text()[line.name], "password") && std::ranges::any_of(line.text()[line.value.span], is_digit);
}

bool is_in_netrc_entry(const Directive& line) {
  constexpr size_t kEntryReach = 200;
  if (line.text()[line.name] != "password") return false;
  if (ends_with(line.search.file.name, "netrc")) return true;
  const std::string_view before = line.text().before(line.name.begin, kEntryReach);
  const size_t login = before.rfind("login ");
  const std::string_view user = login == before.npos ? "" : trim(before.substr(login + 6));
  return !user.empty() && user.find_first_of(" ,\t\n") == user.npos && contains(before, "machine ");
}

bool is_in_sample_netrc_entry(const Directive& line) {
  return is_in_netrc_entry(line) && contains(line.text().before(line.name.begin, kNear), "machine example");
}

bool is_psql_variable(const Haystack& text, Span name) { return text.has_before(name.begin, "\\set "); }

// A line that is nothing but a setting.
bool is_statement(const Directive& line) {
  const Haystack& text = line.text();
  const std::string_view before = text.word_before(line.name.begin);
  const bool is_literal = line.value.is_quoted || line.search.file.syntax == Syntax::config || before == "SetEnv" ||
                          is_psql_variable(text, line.name);
  return is_literal && (kDeclarers.has(before) || text.starts_line(line.name.begin)) &&
         text.ends_line(line.value.next + (text[line.value.next] == ';' ? 1 : 0));
}

struct Reading {
  bool (*fits)(const Directive&);
  Footing footing;
  std::optional<Kind> kind;
};

// The first that fits wins.
constexpr Reading kReadings[] = {
    {is_option_with_literal, Footing::plain},
    {is_any_option, Footing::loose},
    {is_part_of_sql, Footing::certain, Kind::sql_user_password},
    {is_debconf_answer, Footing::plain},
    {is_named_in_prose, Footing::plain},
    {is_in_sample_netrc_entry, Footing::loose, Kind::netrc_password},
    {is_in_netrc_entry, Footing::certain, Kind::netrc_password},
    {is_statement, Footing::plain},
};

// "To force it, pass `sha256`".
bool is_verb(const Haystack& text, Span name) {
  return text[name] == "pass" && (text[name.end + 1] == '`' || kVerbLeaders.has(text.word_before(name.begin)));
}

// "enable secret 5 HASH", "username admin password 0 TEXT".
bool find_cisco_password(Search& search, Span name, size_t at) {
  const Haystack& text = search.text;
  const std::string_view line = trim(text.line_before(name.begin));
  const bool has_type = is_digit(text[at]) && text[at + 1] == ' ';
  if (text[name] != "password" && text[name] != "secret") return false;
  if (line != "enable" && !line.starts_with("username ") && !(line.empty() && has_type)) return false;
  const auto value = read_bare(text, has_type ? at + 2 : at, kSpaces);
  if (value && text.ends_line(value->next)) {
    search.offer(
        {name, value->span, Promise::password, has_type ? Footing::certain : Footing::loose, Kind::cisco_ios_password});
  }
  return true;
}

// A command line written as a YAML list, an argument to an item.
bool find_next_item(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  const size_t dash = text.skip(name.end, kSpaces);
  if (!text.has_before(name.begin, "- ") || !text.has(dash, "- ") || search.file.syntax != Syntax::config) return false;
  const auto value = read_word(text, dash + 2);
  if (value && text[value->span.begin] != '-') search.offer({name, value->span, meaning, Footing::loose});
  return true;
}

// In a sentence, the next word counts only if it is long and generated: "logged in with token ... today".
bool find_mention(Search& search, Span name, Meaning meaning) {
  static constexpr ByteSet kChars = ByteSet::alnum_and("_-+/=");
  const Span value{name.end + 1, search.text.skip(name.end + 1, kChars)};
  if (!meaning.names_secret() || value.size() < kShortestMention ||
      search.text[search.text.skip(value.end, kBlanks)] == '(')
    return false;
  if (shape_of(search.text[value]) == Shape::random)
    search.offer({name, value, meaning, Footing::loose}, Shape::random);
  return true;
}

// "The password is ...", "the password for root is ...".
bool find_in_sentence(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  const size_t verb = text.has(name.end, " for ") ? text.line_after(name.end, 60).find(" is") : 0;
  if (verb == std::string_view::npos) return false;
  const size_t end = name.end + verb + 3;
  if (!text.has(end - 3, " is ") && !text.has(end - 3, " is: ")) return false;
  auto value = read_word(text, text.skip(end + 1, kBlanks));
  if (!value || !meaning.names_secret()) return true;
  if (!value->is_quoted && text[value->span.end - 1] == '.') --value->span.end;
  const std::string_view word = text[value->span];
  if (std::any_of(word.begin(), word.end(), is_digit)) search.offer({name, value->span, meaning, Footing::loose});
  return true;
}

// Two words that no reading explains. `has_dash` if a dash stands between them.
bool find_in_running_text(Search& search, const Directive& line, bool has_dash) {
  const Haystack& text = search.text;
  const bool is_bare = !line.value.is_quoted;
  if (is_bare && !text.ends_line(line.value.next)) return find_mention(search, line.name, line.meaning);
  Meaning meaning = line.meaning;
  if (!text.starts_line(line.name.begin)) {
    if (!meaning.names_secret() && text[line.name] != "auth") return true;
    if (is_bare && !has_dash && search.file.syntax != Syntax::config) meaning = meaning.at_most(Promise::token);
  }
  offer_literal(search, {line.name, {}, meaning, Footing::loose}, line.value.span);
  return true;
}

// The value of a name, the end of a sentence, or the command `passwd`.
bool takes_no_value(const Search& search, Span name) {
  const Haystack& text = search.text;
  return text[name.begin - 1] == '=' || text[name.end - 1] == '.' ||
         (text[name] == "passwd" && search.file.has_extension({"sh"}));
}

// In code a bare word is a value only on a command line, or after psql's \set.
bool may_be_bare(const Search& search, Span name) {
  return search.file.syntax != Syntax::code || is_option(search.text, name) || is_psql_variable(search.text, name);
}

// Where the word after the name starts.
size_t skip_to_value(const Haystack& text, Span name, bool has_dash) {
  if (is_option(text, name)) return skip_command_blanks(text, name.end);
  size_t begin = text.skip(name.end + (has_dash ? 2 : 0), kBlanks);
  if (text[begin] == '\\') begin = skip_command_blanks(text, begin);
  return text.after(begin, 2) == "L\"" ? begin + 1 : begin;
}

}  // namespace

bool find_directive(Search& search, Span name, Meaning meaning) {
  const Haystack& text = search.text;
  if (is_option(text, name) && text.ends_line(name.end)) return find_next_item(search, name, meaning);
  if (!is_blank(text[name.end]) || takes_no_value(search, name)) return false;
  if (is_verb(text, name) || find_in_sentence(search, name, meaning)) return true;
  const bool has_dash = text.has(name.end, " - ") && is_written_for_people(search.file);
  const size_t at = skip_to_value(text, name, has_dash);
  if (quote_size(text, at) == 0 && !may_be_bare(search, name)) return find_mention(search, name, meaning);
  if (find_cisco_password(search, name, at)) return true;
  const auto value = read_word(text, at);
  if (!value || text[value->span.begin] == '-' || is_blank(text[value->span.begin])) return true;
  const bool closes_string =
      value->is_quoted && !is_option(text, name) && enclosing_quote(text, name.begin) == text[at];
  if (closes_string) return true;
  const Directive line{search, name, *value, meaning};
  const auto* reading = std::ranges::find_if(kReadings, [&](const Reading& each) { return each.fits(line); });
  if (reading == std::end(kReadings)) return find_in_running_text(search, line, has_dash);
  offer_literal(search, {name, {}, meaning, reading->footing, reading->kind}, value->span);
  return true;
}

}  // namespace uscan::detect::passwords
