#pragma once

#include <ctime>
#include <string>

#include "uscan/net/message.h"

namespace uscan::net {

struct AwsCredentials {
  std::string key_id;
  std::string secret;
  std::string session_token;  // Empty for a long-lived key.
};

struct AwsScope {
  std::string region;
  std::string service;  // Such as "s3" or "sts".
};

// Adds the headers of AWS Signature Version 4, which covers the body and every header that the request has by now.
// The URL's path must be encoded once; its query may be in any order.
void sign_v4(Request& request, const AwsCredentials& credentials, const AwsScope& scope,
             std::time_t now = std::time(nullptr));

}  // namespace uscan::net
