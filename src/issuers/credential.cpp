#include "uscan/issuers/credential.h"

#include <fmt/core.h>

#include <algorithm>

#include "pairing.h"

namespace uscan::issuers {
namespace {

using Start = rules::Pattern::Start;

constexpr std::string_view kUnfit = "it has not the form that the issuer's check needs";

// Nothing that could end a header or a JSON string, or climb a path.
bool can_be_sent(std::string_view value) {
  const auto is_plain = [](char c) { return c > ' ' && c <= '~' && c != '"' && c != '\\'; };
  return std::ranges::all_of(value, is_plain) && value.find("/..") == std::string_view::npos;
}

const Part* own_part(const Check& check, const std::string& rule_id) {
  const Part* secret = nullptr;
  for (const Part& part : check.parts) {
    if (std::ranges::count(part.rules, rule_id) > 0) return &part;
    if (part.name == "secret") secret = &part;
  }
  return secret;
}

bool is_needed(const Part& part, const Credential& credential) {
  const auto calls_for_it = [&](const auto& entry) { return entry.second.starts_with(part.only_with); };
  return part.only_with.empty() || std::ranges::any_of(credential.values, calls_for_it);
}

void add_groups(const rules::Pattern& match, std::string_view secret, Credential& credential) {
  std::vector<std::string_view> groups(match.group_count() + 1);
  match.match(secret, 0, secret.size(), Start::anywhere, groups);
  for (size_t number = 1; number < groups.size(); ++number) credential.values[std::to_string(number)] = groups[number];
}

}  // namespace

bool applies_to(const Check& check, const model::Finding& finding) {
  return std::ranges::count(check.rules, finding.rule->id) > 0 &&
         (!check.match || check.match->found_in(finding.secret));
}

Result<Credential> assemble(const Check& check, const model::Finding& finding) {
  const std::string& secret = finding.secret;
  const Part* own = own_part(check, finding.rule->id);
  if (secret.empty() || (own != nullptr && !own->value.match(secret, 0, secret.size(), Start::whole, {}))) {
    return Error{std::string(kUnfit)};
  }
  Credential credential;
  credential.values[own != nullptr ? own->name : "secret"] = secret;
  if (check.match) add_groups(*check.match, secret, credential);

  for (const Part& part : check.parts) {
    const bool needed = is_needed(part, credential);
    if (&part == own && !needed) return Error{"the other parts near it belong to another kind of credential"};
    if (&part == own || !needed) continue;
    const std::optional<Partner> partner = find_partner(part, finding, own);
    if (!partner) {
      std::string words = part.name;
      std::ranges::replace(words, '_', ' ');
      return Error{fmt::format("no {} stands near it", words)};
    }
    credential.values[part.name] = partner->value;
    credential.may_be_mispaired |= partner->has_rival;
  }
  const auto is_sendable = [](const auto& entry) { return can_be_sent(entry.second); };
  if (!std::ranges::all_of(credential.values, is_sendable)) return Error{std::string(kUnfit)};
  return credential;
}

// After the four letters of its kind come base32 digits: a set bit, then the account in 40 bits.
std::optional<std::string> aws_account_of(std::string_view key_id) {
  constexpr std::string_view kBase32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
  constexpr size_t kDigits = 9;
  if (key_id.size() < 4 + kDigits) return std::nullopt;
  uint64_t bits = 0;
  for (const char digit : key_id.substr(4, kDigits)) {
    if (kBase32.find(digit) == std::string_view::npos) return std::nullopt;
    bits = bits << 5 | kBase32.find(digit);
  }
  if (bits >> 44 == 0) return std::nullopt;
  return fmt::format("{:012}", bits >> 4 & ((uint64_t{1} << 40) - 1));
}

}  // namespace uscan::issuers
