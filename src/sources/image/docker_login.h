#pragma once

#include <optional>
#include <string>

#include "remote/access.h"

namespace uscan::sources {

struct DockerLogin {
  std::string user;
  std::string secret;

  // Such a secret is not a password, but is exchanged for tokens.
  bool is_identity_token() const { return user == "<token>"; }
};

// What Docker's or Podman's login left for that repository, in their files or with their helpers. A file or a helper
// that does not work draws a warning, since the image may be public.
std::optional<DockerLogin> find_docker_login(Access& access, const ImageTarget& image);

}  // namespace uscan::sources
