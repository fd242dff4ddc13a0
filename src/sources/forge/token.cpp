#include "forge/token.h"

#include "uscan/base/ascii.h"
#include "uscan/net/environment.h"

namespace uscan::sources {
namespace {

ForgeToken read_token(std::initializer_list<const char*> variables, std::string git_user) {
  return {*variables.begin(), std::string(trim(net::first_variable(variables))), std::move(git_user)};
}

// GitLab's client takes GITLAB_HOST to say whose the token is.
bool is_meant_for_another_gitlab(const net::Url& site) {
  const std::string named = net::first_variable({"GITLAB_HOST"});
  const std::optional<net::Url> own = net::Url::parse(has_scheme(named) ? named : "https://" + named);
  return own && own->host != site.host;
}

}  // namespace

ForgeToken token_for(const Forge& forge) {
  if (forge.kind == Forge::Kind::gitea) return read_token({"GITEA_TOKEN"}, "oauth2");
  if (forge.kind == Forge::Kind::gitlab) {
    return is_meant_for_another_gitlab(forge.site) ? ForgeToken{"GITLAB_HOST and GITLAB_TOKEN"}
                                                   : read_token({"GITLAB_TOKEN"}, "oauth2");
  }
  if (forge.site.origin() == "https://github.com") return read_token({"GH_TOKEN", "GITHUB_TOKEN"}, "x-access-token");
  return read_token({"GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"}, "x-access-token");
}

}  // namespace uscan::sources
