#include "uscan/issuers/check_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/rules/table_reader.h"

namespace uscan::issuers {
namespace {

using model::Validity;
using rules::Pattern;
using rules::TableReader;

constexpr std::pair<std::string_view, Validity> kMeanings[] = {
    {"unknown", Validity::unknown}, {"active", Validity::active}, {"inactive", Validity::inactive}};
constexpr std::pair<std::string_view, std::string_view> kBodies[] = {
    {"form", "application/x-www-form-urlencoded"}, {"json", "application/json"}, {"text", "text/plain"}};

// Removes and returns the text up to `separator`, which is dropped, or all of it.
std::string_view take_until(std::string_view& text, std::string_view separator) {
  const std::string_view piece = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), piece.size() + separator.size()));
  return piece;
}

std::optional<unsigned> parse_status(std::string_view text) {
  unsigned status = 0;
  const bool is_whole = std::from_chars(text.begin(), text.end(), status).ptr == text.end();
  return is_whole && text.size() == 3 ? std::optional(status) : std::nullopt;
}

// A redirect, a rate limit and a server's failure say nothing about a credential.
bool can_be_verdict(unsigned status) { return (status / 100 == 2 || status / 100 == 4) && status != 429; }

class CheckReader {
 public:
  explicit CheckReader(TableReader& table) : table_(table) {}

  Check read() {
    check_.place = table_.place();
    check_.issuer = required(table_, "issuer");
    check_.rules = table_.strings("rules");
    if (check_.rules.empty()) table_.fail("rules", "a check needs 'rules'");
    if (const auto regex = table_.string("match")) check_.match = compile(table_, "match", *regex);
    for (TableReader& part : table_.tables("parts")) read_part(part);
    check_.most_pairings = table_.count("most_pairings").value_or(check_.most_pairings);
    check_.cost = table_.string("cost").value_or("");
    check_.revoke = required(table_, "revoke");
    read_request();
    read_conditions();
    read_examples();
    table_.reject_unknown_keys();
    return std::move(check_);
  }

 private:
  static std::string required(TableReader& table, std::string_view key) {
    std::string value = table.string(key).value_or("");
    if (value.empty()) table.fail(key, fmt::format("'{}' is missing", key));
    return value;
  }

  static std::optional<Pattern> compile(TableReader& table, std::string_view key, std::string_view regex) {
    Result<Pattern> pattern = Pattern::compile(regex);
    if (pattern) return std::move(*pattern);
    table.fail(key, pattern.error().message);
    return std::nullopt;
  }

  void read_part(TableReader& table) {
    const std::string regex = required(table, "value");
    const std::optional<std::string> named = table.string("named");
    const std::string lead = named ? fmt::format(R"((?i:{})[\s"'`\\:=>]{{1,24}})", *named) : R"((?:^|[^\w+/.-]))";
    const std::string in_text = table.string("in_text").value_or(lead + "(" + regex + R"()(?:[^\w+/=-]|$))");
    std::optional<Pattern> value = compile(table, "value", regex);
    std::optional<Pattern> found = compile(table, "in_text", in_text);
    if (!value || !found) return;
    Part& part = check_.parts.emplace_back(
        Part{required(table, "name"), table.strings("rules"), std::move(*value), std::move(*found)});
    if (const auto unless = table.string("unless")) part.unless = compile(table, "unless", *unless);
    part.only_with = table.string("only_with").value_or("");
    table.reject_unknown_keys();
  }

  bool is_group(std::string_view name) const {
    const size_t groups = check_.match ? check_.match->group_count() : 0;
    return name.size() == 1 && name[0] >= '1' && static_cast<size_t>(name[0] - '0') <= groups;
  }

  std::string checked_template(std::string_view key, std::string text) {
    for (size_t at = text.find("${"); at != std::string::npos; at = text.find("${", at + 1)) {
      const std::string name = text.substr(at + 2, text.find('}', at) - at - 2);
      const bool is_part = name == "secret" || std::ranges::count(check_.parts, name, &Part::name) > 0;
      // A part is any text from the scanned tree, which must never choose a host.
      if (!is_group(name) && (!is_part || key == "url")) table_.fail(key, fmt::format("'{}' cannot stand here", name));
    }
    return text;
  }

  void read_request() {
    check_.url = checked_template("url", table_.string("url").value_or(""));
    if (!check_.url.empty() && !check_.url.starts_with("https://")) table_.fail("url", "'url' must be https");
    check_.is_regional = table_.boolean("regional").value_or(false);
    const std::string request = checked_template("request", required(table_, "request"));
    std::string_view rest = request;
    check_.method = take_field(rest, ' ');
    check_.target = rest;
    if ((check_.method != "GET" && check_.method != "POST") || !rest.starts_with('/')) {
      table_.fail("request", "'request' must be GET or POST, and a path");
    }
    for (std::string& header : table_.strings("headers"))
      check_.headers.push_back(checked_template("headers", std::move(header)));
    check_.basic = checked_template("basic", table_.string("basic").value_or(""));
    for (const auto& [key, content_type] : kBodies) {
      if (std::optional<std::string> body = table_.string(key)) {
        check_.body = checked_template(key, std::move(*body));
        check_.content_type = content_type;
      }
    }
    check_.signature =
        Signature(table_.choice("signature", {"none", "aws", "alibaba", "azure-storage", "azure-cosmos"}).value_or(0));
  }

  // PATH, PATH = VALUE|VALUE or PATH ~ REGEX
  Term term_in(std::string_view key, std::string_view text) {
    Term term{.path = std::string(take_field(text, ' '))};
    const std::string_view relation = take_field(text, ' ');
    if (relation == "=") {
      for (const std::string_view value : split(text, '|')) term.values.emplace_back(value);
    } else if (relation == "~") {
      term.pattern = compile(table_, key, "(?i)" + std::string(text));
    } else if (!relation.empty()) {
      table_.fail(key, "a term is PATH, PATH = VALUES or PATH ~ REGEX");
    }
    return term;
  }

  // STATUS|STATUS and TERM and TERM -> REASON
  Condition condition_in(std::string_view key, Validity meaning, std::string_view text) {
    std::string_view clauses = take_until(text, " -> ");
    Condition condition{.meaning = meaning, .reason = std::string(text)};
    for (const std::string_view digits : split(take_until(clauses, " and "), '|')) {
      condition.statuses.push_back(parse_status(digits).value_or(0));
      if (!can_be_verdict(condition.statuses.back())) table_.fail(key, fmt::format("status {} proves nothing", digits));
    }
    while (!clauses.empty()) condition.terms.push_back(term_in(key, take_until(clauses, " and ")));
    if (condition.reason.empty() == (meaning == Validity::unknown)) table_.fail(key, "only 'unknown' takes a reason");
    return condition;
  }

  void read_conditions() {
    for (const auto& [key, meaning] : kMeanings) {
      for (const std::string& text : table_.strings(key)) check_.conditions.push_back(condition_in(key, meaning, text));
    }
    check_.identity = table_.string("identity").value_or("");
    check_.scopes = table_.string("scopes").value_or("");
  }

  void read_examples() {
    std::optional<TableReader> examples = table_.table("examples");
    if (!examples) return table_.fail("examples", "a check needs 'examples'");
    for (const auto& [key, meaning] : kMeanings) {
      for (const std::string& text : examples->strings(key)) {
        std::string_view body = text;
        const std::optional<unsigned> status = parse_status(take_field(body, ' '));
        if (!status) examples->fail(key, "an example is a status, a space and a body");
        check_.examples.push_back({meaning, status.value_or(0), std::string(body)});
      }
    }
    examples->reject_unknown_keys();
  }

  TableReader& table_;
  Check check_;
};

}  // namespace

Result<IssuerFile> read_issuer_file(std::string_view text, const std::string& name) {
  const Result<rules::TomlNode> root = rules::parse_toml(text, name);
  if (!root) return root.error();
  std::vector<std::string> warnings;
  rules::Diagnostics diagnostics{.file = name, .warnings = warnings};
  TableReader top(*root, diagnostics);
  IssuerFile file;
  for (TableReader& table : top.tables("checks")) file.checks.push_back(CheckReader(table).read());
  for (TableReader& table : top.tables("revocations")) {
    file.revocations.push_back({table.strings("rules"), table.string("revoke").value_or("")});
    table.reject_unknown_keys();
  }
  top.reject_unknown_keys();
  if (diagnostics.error) return *diagnostics.error;
  return file;
}

}  // namespace uscan::issuers
