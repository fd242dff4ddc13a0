#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "uscan/detect/match.h"

// Offline checks: what a token's own checksum or inner structure says about it.
namespace uscan::detect {

struct Verdict {
  bool rejected = false;
  Checksum checksum = Checksum::none;
  std::optional<rules::Confidence> confidence;  // Replaces the rule's.
};

using Check = Verdict (*)(std::string_view secret);

struct NamedCheck {
  std::string_view name;
  Check check;
};

std::span<const NamedCheck> all_checks();

// The check that a rule's `check` key names; null if there is none by that name.
Check find_check(std::string_view name);

// Whether the body of a token was typed rather than generated: xxxx, 123456, YOUR_KEY_HERE.
bool is_placeholder_token(std::string_view secret);

// Whether `secret` is hex or base64 of bytes that go in even steps, as test vectors do: 000102..., 00112233...
bool is_counting(std::string_view secret);

// Shannon entropy in bits per byte.
double entropy(std::string_view secret);

}  // namespace uscan::detect
