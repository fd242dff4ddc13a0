#pragma once

#include <optional>
#include <string>

#include "remote/access.h"
#include "uscan/net/sigv4.h"

namespace uscan::sources {

// What the AWS_* variables and the profile files say, the variables first. No metadata service is asked.
struct AwsSettings {
  std::string region;
  std::optional<net::Url> endpoint;
  std::string ca_bundle;
  std::optional<net::AwsCredentials> credentials;  // None for unsigned requests.
};

Reached<AwsSettings> load_aws_settings(bool anonymous, const StopFlag& stop);

// Whether it can stand in a host name and a signature.
bool is_aws_region(std::string_view text);

}  // namespace uscan::sources
