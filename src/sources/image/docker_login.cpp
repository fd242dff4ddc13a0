#include "image/docker_login.h"

#include <unistd.h>

#include "remote/json.h"
#include "remote/programs.h"
#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/base/fields.h"
#include "uscan/base/text_file.h"
#include "uscan/net/environment.h"

namespace uscan::sources {
namespace {

constexpr size_t kLargestConfig = size_t{4} << 20;
constexpr std::string_view kHubKey = "https://index.docker.io/v1/";

std::vector<std::string> config_files() {
  std::vector<std::string> files;
  const auto add = [&](const char* variable, const char* below) {
    const std::string start = net::first_variable({variable});
    if (!start.empty()) files.push_back(start + below);
    return !start.empty();
  };
  add("REGISTRY_AUTH_FILE", "");
  if (!add("DOCKER_CONFIG", "/config.json")) add("HOME", "/.docker/config.json");
  add("XDG_RUNTIME_DIR", "/containers/auth.json");
  return files;
}

// A key is a URL, whose path means nothing, or a host with perhaps the start of a repository's name. Gives
// "HOST/NAME/".
std::string scope_of(std::string_view key) {
  const bool is_url = has_scheme(key);
  if (is_url) key.remove_prefix(key.find("://") + 3);
  std::string scope = lowered(take_field(key, '/'));
  if (scope == "docker.io" || scope == "index.docker.io") scope = kDockerHub;
  if (!is_url && !key.empty()) scope.append("/").append(key);
  return scope.ends_with('/') ? scope : scope + '/';
}

// The member whose key covers the image most closely.
Json entry_for(const Json& entries, const ImageTarget& image) {
  const std::string name = image.registry.authority() + '/' + image.repository + '/';
  std::string best;
  for (const std::string& key : entries.keys()) {
    const std::string scope = scope_of(key);
    if (name.starts_with(scope) && scope.size() > scope_of(best).size()) best = key;
  }
  return best.empty() ? Json::parse("") : entries[best];
}

std::optional<DockerLogin> read_entry(const Json& entry) {
  if (std::string token = entry["identitytoken"].text(); !token.empty()) return DockerLogin{"<token>", token};
  if (const std::optional<std::string> pair = decode_base64(entry["auth"].text()); pair && !pair->empty()) {
    std::string_view password = *pair;
    const std::string_view user = take_field(password, ':');
    return DockerLogin{std::string(user), std::string(password)};
  }
  if (entry["username"].exists()) return DockerLogin{entry["username"].text(), entry["password"].text()};
  return std::nullopt;
}

std::optional<DockerLogin> ask_helper(Access& access, const std::string& name, const ImageTarget& image) {
  const std::string program = "docker-credential-" + name;
  const std::string server = image.registry.host == kDockerHub ? std::string(kHubKey) : image.registry.authority();
  const Result<std::string> output = name.find('/') == std::string::npos
                                         ? run_helper({program, "get"}, server, access.stop())
                                         : Error{program + " is not the name of a program"};
  if (!output) {
    access.sink().warning(output.error().message + ", so its credentials are not used");
    return std::nullopt;
  }
  const Json answer = Json::parse(*output);
  if (!answer["Secret"].text().empty()) return DockerLogin{answer["Username"].text(), answer["Secret"].text()};
  if (!answer.is_object() && output->find("not found") == std::string::npos) {
    access.sink().warning(program + " gave no credentials for " + server);
  }
  return std::nullopt;
}

}  // namespace

std::optional<DockerLogin> find_docker_login(Access& access, const ImageTarget& image) {
  for (const std::string& file : config_files()) {
    if (::access(file.c_str(), F_OK) != 0) continue;
    const Result<std::string> text = read_text_file(file, kLargestConfig);
    const Json config = Json::parse(text ? *text : "");
    if (!config.is_object()) {
      access.sink().warning((text ? file + " is not valid JSON" : text.error().message) + ", so it is not used");
    }
    std::string helper = entry_for(config["credHelpers"], image).text();
    if (helper.empty()) helper = config["credsStore"].text();
    std::optional<DockerLogin> login = helper.empty() ? std::nullopt : ask_helper(access, helper, image);
    if (!login) login = read_entry(entry_for(config["auths"], image));
    if (login) return login;
  }
  return std::nullopt;
}

}  // namespace uscan::sources
