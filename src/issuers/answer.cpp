#include "uscan/issuers/answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::issuers {
namespace {

using Json = nlohmann::json;
using Values = std::vector<std::string>;
using model::Validity;

constexpr std::string_view kHeaderPrefix = "header:";
constexpr std::string_view kNull = "null";
constexpr size_t kLongestShown = 200;
constexpr size_t kMostScopes = 100;
constexpr size_t kTellingStretch = 10;

std::string spelling_of(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_structured()) return value.is_array() ? "[]" : "{}";
  return value.dump();
}

// A step is a key, an index, or * for every child.
void collect(const Json& node, std::string_view path, Values& values) {
  if (path.empty()) return values.push_back(spelling_of(node));
  if (!node.is_structured()) return;
  const std::string_view step = take_field(path, '.');
  for (const auto& child : node.items()) {
    if (step == "*" || child.key() == step) collect(child.value(), path, values);
  }
}

// An answer, with the means to look into it.
class Reading {
 public:
  explicit Reading(const Answer& answer)
      : answer_(answer), body_(trim(answer.body)), json_(Json::parse(answer.body, nullptr, false)) {}

  // What a firewall, a proxy or a sign-in page sends, whatever its status. No check is answered so.
  bool is_web_page() const {
    constexpr std::string_view kSigns[] = {"<!doctype html", "<html", "<body", "<title", "<h1"};
    const auto shows = [&](std::string_view sign) { return find_ignoring_case(body_, sign) != std::string_view::npos; };
    return json_.is_discarded() && std::ranges::any_of(kSigns, shows);
  }

  bool meets(const Condition& condition) const {
    if (std::ranges::count(condition.statuses, answer_.status) == 0) return false;
    if (condition.terms.empty()) return !body_.starts_with('<');
    return std::ranges::all_of(condition.terms, [&](const Term& term) { return holds(term); });
  }

  Values at(std::string_view path) const {
    if (path == "body") return {std::string(body_)};
    if (path == "[]") return json_.is_array() ? Values{"[]"} : Values{};
    if (path.starts_with(kHeaderPrefix))
      return {std::string(net::find_header(answer_.headers, path.substr(kHeaderPrefix.size())))};
    if (path.starts_with('<')) return element(path);
    Values values;
    if (!path.empty()) collect(json_, path, values);
    return values;
  }

 private:
  Values element(std::string_view tag) const {
    const size_t at = body_.find(tag);
    if (!body_.starts_with('<') || at == std::string_view::npos) return {};
    std::string_view rest = body_.substr(at + tag.size());
    return {std::string(trim(take_field(rest, '<')))};
  }

  bool holds(const Term& term) const {
    return std::ranges::any_of(at(term.path), [&](const std::string& value) {
      if (term.pattern) return term.pattern->found_in(value);
      return term.values.empty() ? value != kNull && !value.empty() : std::ranges::count(term.values, value) > 0;
    });
  }

  const Answer& answer_;
  const std::string_view body_;
  const Json json_;
};

bool repeats(std::string_view text, std::string_view secret) {
  const size_t stretch = std::min(kTellingStretch, secret.size());
  for (size_t at = 0; stretch > 0 && at + stretch <= secret.size(); ++at) {
    if (text.find(secret.substr(at, stretch)) != std::string_view::npos) return true;
  }
  return false;
}

bool may_be_shown(std::string_view text, std::span<const std::string> secrets) {
  const bool is_name = !text.empty() && text != kNull && text != "{}" && text != "[]" && text.size() <= kLongestShown;
  return is_name && std::ranges::none_of(secrets, [&](const std::string& secret) { return repeats(text, secret); });
}

model::Validation accepted(const Check& check, const Reading& reading, std::span<const std::string> secrets) {
  model::Validation validation{.status = Validity::active};
  const Values names = reading.at(check.identity);
  if (!names.empty() && may_be_shown(names.front(), secrets)) validation.identity = names.front();
  for (std::string list : reading.at(check.scopes)) {
    std::ranges::replace(list, ',', ' ');
    for (const std::string_view scope : split(list, ' ')) {
      if (validation.scopes.size() < kMostScopes && may_be_shown(scope, secrets)) validation.scopes.emplace_back(scope);
    }
  }
  return validation;
}

std::string_view why_no_verdict(unsigned status, bool is_web_page) {
  if (status / 100 == 3) return "a redirect, which is never followed";
  if (status == 429) return "a rate limit";
  if (status >= 500) return "a failure of the server";
  return is_web_page ? "a web page instead of the issuer's answer" : "an answer that neither accepts nor refuses it";
}

}  // namespace

model::Validation judge(const Check& check, const Answer& answer, std::span<const std::string> secrets) {
  const Reading reading(answer);
  const bool is_web_page = reading.is_web_page();
  for (const Condition& condition : check.conditions) {
    if (is_web_page || !reading.meets(condition)) continue;
    if (condition.meaning == Validity::active) return accepted(check, reading, secrets);
    if (condition.meaning == Validity::inactive && check.is_regional && answer.is_from_public_host) {
      return {
          .status = Validity::unknown,
          .reason = "refused here, but it may belong to another of the issuer's hosts, which --issuer-url can name"};
    }
    return {.status = condition.meaning, .reason = condition.reason};
  }
  return {.status = Validity::unknown,
          .reason = fmt::format("{} (HTTP {})", why_no_verdict(answer.status, is_web_page), answer.status)};
}

}  // namespace uscan::issuers
