#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "uscan/model/validation.h"
#include "uscan/rules/pattern.h"

// How to ask an issuer about a credential, as src/rules/issuers describes it. docs/validation.md has the syntax.
namespace uscan::issuers {

// Something that an answer must hold. With neither `values` nor `pattern`, any value but null will do.
struct Term {
  std::string path;
  std::vector<std::string> values;
  std::optional<rules::Pattern> pattern;
};

// One kind of answer, and what it means.
struct Condition {
  model::Validity meaning;
  std::vector<unsigned> statuses;
  std::vector<Term> terms;
  std::string reason;  // Of one that means "unknown".
};

// One value of a credential that has several.
struct Part {
  std::string name;
  std::vector<std::string> rules;  // A finding of these is this part. Any other finding is the part "secret".
  rules::Pattern value;
  rules::Pattern in_text;  // Its first group is the value.
  std::optional<rules::Pattern> unless;
  std::string only_with;  // If not empty, it is a part only where an earlier one starts with this.
};

enum class Signature : uint8_t { none, aws, alibaba, azure_storage, azure_cosmos };

struct ExampleAnswer {
  model::Validity meaning;
  unsigned status;
  std::string body;
};

// The texts of the request are templates, in which ${NAME} stands for a part, or ${1} for a group of `match`.
struct Check {
  std::string place;  // "FILE:LINE", which also tells it from every other.
  std::string issuer;
  std::vector<std::string> rules;
  std::optional<rules::Pattern> match;  // Which secrets of those rules it is for.
  std::vector<Part> parts;
  uint32_t most_pairings = 8;  // Of one value with others. Each wrong one may count as a failed login.
  std::string cost;            // Why it is not free. Such a check runs only if --issuer names it.
  std::string revoke;

  std::string url;           // Empty if there is no public host.
  bool is_regional = false;  // The public host knows only some of the credentials, so its refusal proves nothing.
  std::string method;
  std::string target;
  std::vector<std::string> headers;  // "Name: value"
  std::string basic;                 // "user:password"
  std::string content_type;
  std::string body;
  Signature signature = Signature::none;

  std::vector<Condition> conditions;  // The first that holds decides.
  std::string identity;               // Paths into an answer that means "active".
  std::string scopes;
  std::vector<ExampleAnswer> examples;
};

}  // namespace uscan::issuers
