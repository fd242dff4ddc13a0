#pragma once

#include <span>
#include <string>

#include "uscan/issuers/check.h"
#include "uscan/net/message.h"

namespace uscan::issuers {

struct Answer {
  unsigned status = 0;
  net::Headers headers;
  std::string body;
  bool is_from_public_host = false;
};

// Fills in the status, and the identity and scopes or the reason. No text that shares a stretch with one of `secrets`
// is taken from the answer.
model::Validation judge(const Check& check, const Answer& answer, std::span<const std::string> secrets = {});

}  // namespace uscan::issuers
