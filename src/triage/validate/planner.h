#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/issuers/credential.h"
#include "uscan/net/url.h"
#include "uscan/triage/options.h"

namespace uscan::triage {

// One credential, and whom to ask about it.
struct Question {
  const issuers::Check* check;
  issuers::Credential credential;
  net::Url base;
  bool is_own_host;  // Given by --issuer-url.

  // The status and the reason, with issuer and host added.
  model::Validation addressed(model::Validation validation) const;
};

// Decides what may be asked, and where. Immutable, so threads share it.
class Planner {
 public:
  static Result<Planner> create(const ValidationOptions& options, std::vector<std::string>& warnings);

  // The question, or the validation of a finding that stays unchecked.
  Result<Question, model::Validation> plan(const model::Finding& finding) const;

 private:
  Planner(ValidationOptions options, std::vector<issuers::Check> checks);

  Result<> check_name(std::string_view flag, std::string_view name) const;
  Result<> add_url(std::string_view pair, std::vector<std::string>& warnings);
  bool is_trusted(const rules::Rule& rule) const;
  Result<Question> question_for(const issuers::Check& check, const model::Finding& finding) const;

  ValidationOptions options_;
  std::vector<issuers::Check> checks_;
  std::unordered_map<std::string_view, std::vector<const issuers::Check*>> checks_by_rule_;
  std::map<std::string, net::Url> urls_;
  rules::RuleSet catalogue_;  // Only where the run's own rules are not trusted.
};

}  // namespace uscan::triage
