#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "uscan/base/result.h"
#include "uscan/net/url.h"

// What a PATH with a scheme names. No text in here holds a credential, but for `user_info`.
namespace uscan::sources {

// A code host.
struct Forge {
  enum class Kind : uint8_t { github, gitlab, gitea };

  Kind kind;
  net::Url site;  // Its target is the path that it is served under, with a final '/'.

  std::string_view name() const;  // As in a scheme.
};

struct RepositoryTarget {
  std::string url;
  std::string user_info;       // Of an http or https URL, still encoded.
  std::optional<Forge> forge;  // Whose token opens it.

  std::string text() const;
};

// An organisation, a group or a user.
struct OwnerTarget {
  std::string text;
  Forge forge;
  std::string owner;
};

struct ImageTarget {
  std::string name;    // The PATH up to its tag or digest.
  std::string suffix;  // The rest of it.
  net::Url registry;
  std::string repository;
  std::string reference;  // A digest if there is one, else a tag.

  std::string text() const { return name + suffix; }
  ImageTarget with_tag(const std::string& tag) const { return {name, ':' + tag, registry, repository, tag}; }
};

struct BucketTarget {
  std::string bucket;
  std::string prefix;

  std::string source() const { return "s3://" + bucket; }
  std::string text() const { return prefix.empty() ? source() : source() + '/' + prefix; }
};

using RemoteTarget = std::variant<RepositoryTarget, OwnerTarget, ImageTarget, BucketTarget>;

inline constexpr std::string_view kDockerHub = "registry-1.docker.io";

bool has_scheme(std::string_view path);

// Whether it has a scheme, and no local file has that name.
bool is_remote(const std::string& path);

// For a PATH that has a scheme. The error does not quote a password.
Result<RemoteTarget> parse_remote_target(std::string_view path);

bool is_image_tag(std::string_view text);
bool is_image_digest(std::string_view text);  // Of an algorithm that can be checked.

}  // namespace uscan::sources
