#include "uscan/sources/image_manifest.h"

#include "remote/json.h"
#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"

namespace uscan::sources {
namespace {

ContentDescriptor read_descriptor(const Json& json) {
  const std::string data = json["data"].text();
  return {.digest = json["digest"].text(),
          .size = json["size"].number(),
          .media_type = json["mediaType"].text(),
          .title = json["annotations"]["org.opencontainers.image.title"].text(),
          .data = data.empty() ? std::nullopt : decode_base64(data),
          .is_foreign = !json["urls"].elements().empty()};
}

std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(taken.size());
  return taken;
}

// A quoted value may hold commas.
std::string take_value(std::string_view& text) {
  if (!text.starts_with('"')) return std::string(trim(take_until(text, ",")));
  std::string value;
  size_t at = 1;
  for (; at < text.size() && text[at] != '"'; ++at) {
    if (text[at] == '\\' && at + 1 < text.size()) ++at;
    value += text[at];
  }
  text.remove_prefix(std::min(at + 1, text.size()));
  return value;
}

}  // namespace

Result<Manifest, Failure> parse_manifest(std::string_view text) {
  const Json json = Json::parse(text);
  if (json["fsLayers"].exists()) {
    return Failure{ErrorReason::unsupported,
                   "its manifest is of Docker's retired schema 1; push it again to convert it"};
  }
  Manifest manifest;
  for (const Json& entry : json["manifests"].elements()) manifest.manifests.push_back(read_descriptor(entry));
  for (const char* list : {"layers", "blobs"}) {
    for (const Json& entry : json[list].elements()) manifest.layers.push_back(read_descriptor(entry));
  }
  if (json["config"].exists()) manifest.config = read_descriptor(json["config"]);
  const bool has_bad_layers = json["layers"].exists() && !json["layers"].is_array();
  if (has_bad_layers || (manifest.layers.empty() && !manifest.config && !json["manifests"].is_array())) {
    return Failure{ErrorReason::corrupt, "the registry sent something other than a manifest"};
  }
  return manifest;
}

std::optional<Challenge> parse_challenge(std::string_view header) {
  std::optional<Challenge> challenge;
  while (!header.empty()) {
    const std::string word = lowered(take_until(header, " ,="));
    const bool is_parameter = header.starts_with('=');
    if (!header.empty()) header.remove_prefix(1);
    if (!is_parameter) {
      if (!word.empty() && challenge && challenge->is_bearer) break;
      if (word == "basic" || word == "bearer") challenge = {.is_bearer = word == "bearer"};
      continue;
    }
    const std::string value = take_value(header);
    if (challenge && word == "realm") challenge->realm = value;
    if (challenge && word == "service") challenge->service = value;
    if (challenge && word == "scope") challenge->scope = value;
  }
  return challenge;
}

}  // namespace uscan::sources
