#include "classify.h"

#include "knowledge.h"
#include "lexer.h"

namespace uscan::detect::passwords {
namespace {

constexpr size_t kObjectReach = 500;

bool fits(const RuleSign& sign, const Search& search, const Clue& clue) {
  const Haystack& text = search.text;
  return ends_with(text[clue.name], sign.name_end) && ends_with(search.file.name, sign.file_end) &&
         (sign.on_line.empty() || contains(text.line_around(clue.name.begin), sign.on_line)) &&
         (sign.nearby.empty() || contains(text.around(clue.name.begin, kObjectReach), sign.nearby));
}

// NAME=VALUE among others on one line.
std::optional<Kind> kind_of_parameter(const Haystack& text, const Clue& clue) {
  if (text[clue.name.end] != '=') return std::nullopt;
  const std::string_view line = text.line_around(clue.name.begin, kLongestText);
  const std::string_view name = text[clue.name];
  const char before = text[clue.name.begin - 1];
  if (equal_ignoring_case(name, "password") || equal_ignoring_case(name, "pwd")) {
    if (contains(line, "jdbc:")) return Kind::jdbc_connection_string;
    if (contains_any(line, {"postgres://", "postgresql://"})) return Kind::postgres_url;
    if (before == ',' && contains_any(line, kRedisParts)) return Kind::redis_option_string;
    if (contains(line, ";") && contains_any(line, kOdbcParts)) {
      return Kind::odbc_connection_string;
    }
    if (before == ' ' && contains(line, "dbname=")) return Kind::postgres_keyword_string;
    if (before == ' ' && text[clue.value.begin - 1] == '=' && contains(line, "host="))
      return Kind::postgres_keyword_string;
  }
  if (before == '?' || before == '&') return Kind::url_query_secret;
  return std::nullopt;
}

bool is_key_header(std::string_view name) {
  return (starts_with(name, "x-") && name.size() > 6) || kKeyHeaders.has(name);
}

}  // namespace

Kind kind_of_header(const Haystack& text, size_t at, Kind otherwise) {
  return contains(text[command_before(text, at)], "curl ") ? Kind::curl_auth_header : otherwise;
}

Kind classify(const Search& search, const Clue& clue, Shape shape) {
  const Haystack& text = search.text;
  const std::string_view name = text[clue.name];
  if (const auto kind = kind_of_parameter(text, clue)) return *kind;
  for (const RuleSign& sign : kRuleSigns) {
    if (fits(sign, search, clue)) return sign.rule;
  }
  if (name.starts_with('-')) return Kind::command_line_password;
  if (is_key_header(name)) return kind_of_header(text, clue.name.begin, Kind::http_api_key_header);
  // gitleaks knows generated values under this id, and its ignore files name it.
  if (shape == Shape::random || !clue.meaning.may_be_chosen()) return Kind::generic_api_key;
  return search.file.syntax == Syntax::config ? Kind::dotenv_secret : Kind::generic_password_literal;
}

}  // namespace uscan::detect::passwords
