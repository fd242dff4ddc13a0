#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/failure.h"
#include "uscan/base/result.h"

// What a registry says, in the OCI's and in Docker's spelling.
namespace uscan::sources {

// Names a blob or another manifest.
struct ContentDescriptor {
  std::string digest;  // As given, so not yet fit for a URL.
  std::optional<uint64_t> size;
  std::string media_type;
  std::string title;                // The file name that an artifact gives its layer.
  std::optional<std::string> data;  // The content itself, if it came inline.
  bool is_foreign = false;          // It may be kept somewhere else than in the registry.
};

// An index lists manifests; an image has a config and layers.
struct Manifest {
  std::vector<ContentDescriptor> manifests;
  std::optional<ContentDescriptor> config;
  std::vector<ContentDescriptor> layers;
};

// Its kind is told by what it holds, since `mediaType` is optional.
Result<Manifest, Failure> parse_manifest(std::string_view text);

// A WWW-Authenticate header.
struct Challenge {
  bool is_bearer = false;
  std::string realm;
  std::string service;
  std::string scope;
};

// Nothing unless it offers Basic or Bearer.
std::optional<Challenge> parse_challenge(std::string_view header);

}  // namespace uscan::sources
