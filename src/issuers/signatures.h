#pragma once

#include <ctime>

#include "uscan/issuers/credential.h"
#include "uscan/net/message.h"

namespace uscan::issuers {

// Adds the signature to a request that is otherwise whole. The secret itself is not sent.
void sign(Signature kind, const Credential& credential, std::time_t now, net::Request& request);

}  // namespace uscan::issuers
