#include "bucket/aws_settings.h"

#include <unistd.h>

#include <map>

#include "remote/json.h"
#include "remote/programs.h"
#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/base/text_file.h"
#include "uscan/net/environment.h"

namespace uscan::sources {
namespace {

using net::first_variable;
using Section = std::map<std::string, std::string>;

constexpr size_t kLargestFile = size_t{4} << 20;

Failure denied(const std::string& message) { return {ErrorReason::denied, message}; }

std::string file_named_by(const char* variable, const char* usual_name) {
  const std::string named = first_variable({variable});
  if (named.starts_with("~/")) return first_variable({"HOME"}) + named.substr(1);
  return named.empty() ? first_variable({"HOME"}) + "/.aws/" + usual_name : named;
}

// Adds the settings under that title to `section`, and gives whether there is one. The indented lines below "s3 =" get
// keys like "s3.endpoint_url".
Reached<bool> read_section(const std::string& file, std::string_view title, Section& section) {
  if (::access(file.c_str(), F_OK) != 0 || file == "/dev/null") return false;
  const Result<std::string> text = read_text_file(file, kLargestFile);
  if (!text) return denied(text.error().message);
  bool is_found = false;
  bool is_inside = false;
  std::string outer_key;
  for (const std::string_view indented : split(*text, '\n')) {
    std::string_view line = trim(indented);
    if (line.empty() || line.starts_with('#') || line.starts_with(';')) continue;
    if (line.starts_with('[')) {
      is_inside = trim(take_field(line, ']').substr(1)) == title;
      is_found = is_found || is_inside;
      outer_key.clear();
    } else if (is_inside) {
      if (!is_blank(indented.front())) outer_key.clear();
      const std::string key = outer_key + lowered(trim(take_field(line, '=')));
      section[key] = trim(line);
      if (trim(line).empty() && outer_key.empty()) outer_key = key + '.';
    }
  }
  return is_found;
}

Reached<Section> read_profile() {
  const std::string named = first_variable({"AWS_PROFILE", "AWS_DEFAULT_PROFILE"});
  const std::string name = named.empty() ? "default" : named;
  const std::string config = file_named_by("AWS_CONFIG_FILE", "config");
  const std::pair<std::string, std::string> places[] = {
      {config, name == "default" ? name : "profile " + name},
      {config, "profile " + name},
      {file_named_by("AWS_SHARED_CREDENTIALS_FILE", "credentials"), name}};
  Section profile;
  bool exists = name == "default";
  for (const auto& [file, title] : places) {
    const Reached<bool> found = read_section(file, title, profile);
    if (!found) return found.error();
    exists = exists || *found;
  }
  if (!exists) return denied("there is no AWS profile named " + name);
  if (Section services;
      !profile["services"].empty() && read_section(config, "services " + profile["services"], services)) {
    if (const std::string& url = services["s3.endpoint_url"]; !url.empty()) profile["endpoint_url"] = url;
  }
  return profile;
}

Reached<net::AwsCredentials> run_credential_process(const std::string& command, const StopFlag& stop) {
  const Result<std::string> output = run_helper({"/bin/sh", "-c", command}, "", stop);
  const Json json = Json::parse(output ? *output : "");
  if (json["AccessKeyId"].text().empty())
    return denied("the credential_process of the AWS profile gave no credentials");
  return net::AwsCredentials{json["AccessKeyId"].text(), json["SecretAccessKey"].text(), json["SessionToken"].text()};
}

Reached<net::AwsCredentials> find_credentials(Section& profile, const StopFlag& stop) {
  const net::AwsCredentials from_variables{first_variable({"AWS_ACCESS_KEY_ID"}),
                                           first_variable({"AWS_SECRET_ACCESS_KEY"}),
                                           first_variable({"AWS_SESSION_TOKEN", "AWS_SECURITY_TOKEN"})};
  if (from_variables.key_id.empty() != from_variables.secret.empty()) {
    return denied("only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set");
  }
  if (!from_variables.key_id.empty()) return from_variables;
  const bool assumes_role = !profile["role_arn"].empty() || !first_variable({"AWS_WEB_IDENTITY_TOKEN_FILE"}).empty();
  if (assumes_role || !profile["sso_session"].empty() || !profile["sso_start_url"].empty()) {
    return denied(
        "the AWS credentials come from a role or from SSO; first run: "
        "eval \"$(aws configure export-credentials --format env)\"");
  }
  if (!profile["aws_access_key_id"].empty()) {
    return net::AwsCredentials{profile["aws_access_key_id"], profile["aws_secret_access_key"],
                               profile["aws_session_token"]};
  }
  if (!profile["credential_process"].empty()) return run_credential_process(profile["credential_process"], stop);
  return denied(
      "no AWS credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, "
      "or add --anonymous for a public bucket");
}

}  // namespace

Reached<AwsSettings> load_aws_settings(bool anonymous, const StopFlag& stop) {
  Reached<Section> profile = read_profile();
  if (!profile) return profile.error();
  const auto setting = [&](std::initializer_list<const char*> variables, const char* key) {
    const std::string value = first_variable(variables);
    return value.empty() ? (*profile)[key] : value;
  };
  AwsSettings settings{.region = setting({"AWS_REGION", "AWS_DEFAULT_REGION"}, "region"),
                       .ca_bundle = setting({"AWS_CA_BUNDLE"}, "ca_bundle")};
  if (settings.region.empty()) settings.region = "us-east-1";
  if (!is_aws_region(settings.region)) return Failure{ErrorReason::network, "the AWS region is not a valid name"};
  if (const std::string url = setting({"AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"}, "endpoint_url"); !url.empty()) {
    settings.endpoint = net::Url::parse(url);
    if (!settings.endpoint) return Failure{ErrorReason::network, "the AWS endpoint is not an http or https URL"};
  }
  if (anonymous) return settings;
  const Reached<net::AwsCredentials> credentials = find_credentials(*profile, stop);
  if (!credentials) return credentials.error();
  settings.credentials = *credentials;
  return settings;
}

bool is_aws_region(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return is_word(c) || c == '-'; });
}

}  // namespace uscan::sources
