#pragma once

#include <ctime>
#include <optional>

#include "uscan/issuers/credential.h"
#include "uscan/net/message.h"

namespace uscan::issuers {

// The check's public base URL, if it has one.
std::optional<net::Url> public_url(const Check& check, const Credential& credential);

// The one request of a check, to `base` and nowhere else. Where the end of `base` and the start of the check's path are
// the same, as in "/api/v4", that is not repeated.
net::Request make_request(const Check& check, const Credential& credential, const net::Url& base,
                          std::time_t now = std::time(nullptr));

}  // namespace uscan::issuers
