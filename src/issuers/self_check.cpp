#include "uscan/issuers/self_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "uscan/issuers/answer.h"
#include "uscan/issuers/catalogue.h"

namespace uscan::issuers {
namespace {

using model::Validity;

constexpr std::string_view kWebPage = "<!DOCTYPE html><html><body>Unauthorized: invalid token</body></html>";

// What stands between a client and any issuer can say these.
constexpr std::pair<unsigned, std::string_view> kNoVerdicts[] = {
    {200, ""},       {200, "OK"},     {200, "{}"},     {200, R"({"error":"no such route"})"},
    {200, kWebPage}, {401, kWebPage}, {403, kWebPage}, {403, R"({"message":"Forbidden"})"},
    {404, ""},       {407, ""},       {429, "{}"},     {503, "{}"}};

class Examiner {
 public:
  Examiner(const Check& check, SelfCheck& result) : check_(check), result_(result) {}

  void run() {
    ++result_.checks;
    for (const ExampleAnswer& example : check_.examples) {
      const model::Validation validation = expect(example.meaning, example.status, example.body);
      shows_identity_ |= !validation.identity.empty();
    }
    for (const auto& [status, body] : kNoVerdicts) expect(Validity::unknown, status, body);
    for (const Condition& condition : check_.conditions) {
      if (std::ranges::count(check_.examples, condition.meaning, &ExampleAnswer::meaning) > 0) continue;
      fail(fmt::format("no example is {}", name_of(condition.meaning)));
    }
    if (!check_.identity.empty() && !check_.identity.starts_with("header:") && !shows_identity_) {
      fail("no example has an identity");
    }
  }

 private:
  model::Validation expect(Validity wanted, unsigned status, std::string_view body) {
    ++result_.answers;
    model::Validation got = judge(check_, {.status = status, .body = std::string(body)});
    if (got.status != wanted)
      fail(fmt::format("'{} {}' is {}, not {}", status, body, name_of(got.status), name_of(wanted)));
    return got;
  }

  void fail(std::string_view problem) {
    result_.failures.push_back(fmt::format("{}: check of {}: {}", check_.place, check_.rules.front(), problem));
  }

  const Check& check_;
  SelfCheck& result_;
  bool shows_identity_ = false;
};

}  // namespace

Result<SelfCheck> check_examples(const rules::RuleSet& rules) {
  const Result<std::vector<Check>> checks = load_checks();
  if (!checks) return checks.error();
  std::set<std::string_view> loaded;
  for (const rules::Rule& rule : rules.rules) loaded.insert(rule.id);
  SelfCheck result;
  for (const Check& check : *checks) {
    const auto is_loaded = [&](const std::string& id) { return loaded.contains(id); };
    if (std::ranges::any_of(check.rules, is_loaded)) Examiner(check, result).run();
  }
  return result;
}

}  // namespace uscan::issuers
