#include "planner.h"

#include <fmt/core.h>

#include <algorithm>

#include "uscan/base/fields.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/issuers/request.h"
#include "uscan/rules/config.h"
#include "uscan/rules/spelling.h"

namespace uscan::triage {
namespace {

using issuers::Check;

bool has(const std::vector<std::string>& list, std::string_view item) { return std::ranges::count(list, item) > 0; }

bool is_loopback(std::string_view host) { return host == "localhost" || host == "::1" || host.starts_with("127."); }

model::Validation unchecked(std::string issuer, std::string reason) {
  return {.status = model::Validity::unchecked, .issuer = std::move(issuer), .reason = std::move(reason)};
}

}  // namespace

model::Validation Question::addressed(model::Validation validation) const {
  validation.issuer = check->issuer;
  validation.host = base.authority();
  return validation;
}

Planner::Planner(ValidationOptions options, std::vector<Check> checks)
    : options_(std::move(options)), checks_(std::move(checks)) {
  for (const Check& check : checks_) {
    for (const std::string& rule : check.rules) checks_by_rule_[rule].push_back(&check);
  }
  if (!options_.rules_are_trusted) catalogue_ = rules::builtin_rules();
}

Result<Planner> Planner::create(const ValidationOptions& options, std::vector<std::string>& warnings) {
  Result<std::vector<Check>> checks = issuers::load_checks();
  if (!checks) return checks.error();
  Planner planner(options, std::move(*checks));
  for (const std::string& name : options.issuers) {
    if (const Result<> known = planner.check_name("--issuer", name); !known) return known.error();
  }
  for (const std::string& pair : options.urls) {
    if (const Result<> added = planner.add_url(pair, warnings); !added) return added.error();
  }
  return planner;
}

Result<> Planner::check_name(std::string_view flag, std::string_view name) const {
  std::vector<std::string_view> names;
  for (const Check& check : checks_) names.push_back(check.issuer);
  if (std::ranges::count(names, name) > 0) return {};
  const std::string suggestion = rules::suggestion_for(name, names);
  return Error{fmt::format("{}: unknown issuer '{}'{}", flag, name,
                           suggestion.empty() ? "; uscan --list-rules names them" : suggestion)};
}

// No error quotes the URL, which may hold a password.
Result<> Planner::add_url(std::string_view pair, std::vector<std::string>& warnings) {
  if (pair.find('=') >= pair.find_first_of(":/")) return Error{"--issuer-url: expected NAME=URL"};
  const std::string name(take_field(pair, '='));
  if (Result<> known = check_name("--issuer-url", name); !known) return known;
  const std::optional<net::Url> url = net::Url::parse(pair);
  if (!url || !url->user_info.empty() || pair.find_first_of("?#") != std::string_view::npos) {
    return Error{fmt::format("--issuer-url {}: expected an http or https URL, with no user name and no query", name)};
  }
  if (!urls_.emplace(name, *url).second) return Error{fmt::format("--issuer-url: {} has two URLs", name)};
  if (!url->tls && !is_loopback(url->host)) {
    warnings.push_back(fmt::format("credentials for {} travel to {} without TLS", name, url->authority()));
  }
  return {};
}

// A scanned tree's own configuration could give a provider's id to a rule that matches any password, and so have
// those sent to that provider.
bool Planner::is_trusted(const rules::Rule& rule) const {
  return options_.rules_are_trusted || std::ranges::any_of(catalogue_.rules, [&](const rules::Rule& ours) {
           return ours.id == rule.id && ours.regex == rule.regex && ours.anchor == rule.anchor &&
                  ours.keywords == rule.keywords && ours.secret_group == rule.secret_group;
         });
}

Result<Question, model::Validation> Planner::plan(const model::Finding& finding) const {
  const auto listed = checks_by_rule_.find(finding.rule->id);
  if (listed == checks_by_rule_.end()) return unchecked("", "there is no check for this rule");
  const std::vector<const Check*>& checks = listed->second;
  const std::string& issuer = checks.front()->issuer;
  const auto found = std::ranges::find_if(checks, [&](const Check* check) { return applies_to(*check, finding); });
  if (found == checks.end()) return unchecked(issuer, "there is no check for this form of the credential");
  Result<Question> question = question_for(**found, finding);
  if (!question) return unchecked(issuer, question.error().message);
  return std::move(*question);
}

Result<Question> Planner::question_for(const Check& check, const model::Finding& finding) const {
  const bool is_named = has(options_.issuers, check.issuer);
  if (!is_named && !options_.issuers.empty()) return Error{"--issuer does not name its issuer"};
  if (!is_trusted(*finding.rule))
    return Error{"a discovered configuration changes its rule; --config would trust that"};
  const auto own_url = urls_.find(check.issuer);
  const bool is_own_host = own_url != urls_.end();
  if (!is_own_host && check.url.empty()) {
    return Error{fmt::format("its issuer has no public host; give --issuer-url {}=URL", check.issuer)};
  }
  if (!is_named && !check.cost.empty())
    return Error{fmt::format("the check {}; --issuer {} allows it", check.cost, check.issuer)};

  Result<issuers::Credential> credential = issuers::assemble(check, finding);
  if (!credential) return credential.error();
  if (check.signature == issuers::Signature::aws) {
    const std::optional<std::string> account = issuers::aws_account_of(credential->values.at("key_id"));
    if (account && has(options_.skipped_aws_accounts, *account)) return Error{"--skip-aws-account names its account"};
  }
  const std::optional<net::Url> base = is_own_host ? own_url->second : issuers::public_url(check, *credential);
  if (!base) return Error{"it names no region of its issuer"};
  return Question{&check, std::move(*credential), *base, is_own_host};
}

}  // namespace uscan::triage
