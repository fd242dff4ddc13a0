#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "image/registry.h"

namespace uscan::sources {

// One piece of content, however many images have it.
struct Blob {
  enum class Role : uint8_t { layer, config, manifest };

  Role role;
  ContentDescriptor descriptor;  // Its digest is valid.
  Registry* registry;
  std::vector<std::string_view> images;
};

bool has_digest(std::string_view bytes, std::string_view digest);

// Fetches it, checks its digest, and reports what it holds for each of its images. It must live until the scan ends.
void scan_blob(const Blob& blob, Access& access, scan::ItemScanner& scanner, cache::Cache* cache);

}  // namespace uscan::sources
