#pragma once

#include <optional>
#include <string_view>

#include "uscan/net/fault.h"
#include "uscan/net/url.h"

namespace uscan::net {

// The proxy that https_proxy, http_proxy, all_proxy and no_proxy, or their upper-case forms, choose for `url`.
Outcome<std::optional<Url>> proxy_for(const Url& url);

// Whether a no_proxy list covers `url`. It may hold "*", domains, addresses and CIDR ranges, the first three with
// ports.
bool is_exempt_from_proxy(const Url& url, std::string_view list);

}  // namespace uscan::net
