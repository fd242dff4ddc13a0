#include "image/inventory.h"

#include <algorithm>

#include "uscan/net/digest.h"

namespace uscan::sources {
namespace {

constexpr size_t kMostManifestsPerImage = 1000;
constexpr size_t kMostHeldBytes = size_t{48} << 20;
constexpr size_t kOverheadPerBlob = 512;

}  // namespace

void Inventory::add(Registry& registry, const std::string& reference, std::string_view image) {
  std::set<std::string> seen_manifests{reference};
  std::set<Blob*> blobs;
  for (std::vector<std::string> pending{reference}; !pending.empty() && !access_.stop().raised();) {
    const std::string current = std::move(pending.back());
    pending.pop_back();
    const Contents& contents = contents_of(registry, current);
    if (contents.flaw) access_.fail(current == reference ? image : std::string_view(current), image, *contents.flaw);
    blobs.insert(contents.blobs.begin(), contents.blobs.end());
    for (const std::string& digest : contents.manifests) {
      if (seen_manifests.insert(digest).second) pending.push_back(digest);
    }
    if (seen_manifests.size() > kMostManifestsPerImage) {
      access_.fail(image, image,
                   {ErrorReason::limit, "it has over " + std::to_string(kMostManifestsPerImage) + " manifests"});
      break;
    }
  }
  const std::lock_guard lock(mutex_);
  for (Blob* blob : blobs) blob->images.push_back(image);
}

std::vector<const Blob*> Inventory::blobs() const {
  std::vector<const Blob*> blobs;
  for (const auto& [key, blob] : blobs_) {
    if (!blob.images.empty()) blobs.push_back(&blob);
  }
  std::ranges::stable_sort(blobs, std::greater(), [](const Blob* blob) { return blob->descriptor.size.value_or(0); });
  return blobs;
}

// Docker Hub counts each manifest that is fetched as a pull, so the platforms that tags share are fetched once.
const Inventory::Contents& Inventory::contents_of(Registry& registry, const std::string& reference) {
  std::unique_lock lock(mutex_);
  Entry& entry = manifests_[{&registry, reference}];
  lock.unlock();
  const std::lock_guard reading(entry.mutex);
  if (!entry.contents) entry.contents = read(registry, reference);
  return *entry.contents;
}

Inventory::Contents Inventory::read(Registry& registry, const std::string& reference) {
  const Reached<net::Document> reply = registry.fetch_manifest(reference);
  if (!reply) return {.flaw = reply.error()};
  Reached<Manifest> manifest = parse_manifest(reply->text);
  if (!manifest) return {.flaw = manifest.error()};

  Contents contents;
  const std::string_view digest =
      is_image_digest(reference) ? std::string_view(reference) : reply->response.header("docker-content-digest");
  if (is_image_digest(digest) && !has_digest(reply->text, digest)) {
    contents.flaw = {ErrorReason::corrupt, "the manifest does not match its digest, " + std::string(digest)};
  }
  const auto is_usable = [&](const ContentDescriptor& descriptor) {
    if (is_image_digest(descriptor.digest)) return true;
    contents.flaw = {ErrorReason::corrupt, "the manifest names content by something other than a SHA-256 or SHA-512"};
    return false;
  };
  const auto add_blob = [&](Blob::Role role, ContentDescriptor descriptor) {
    if (!is_usable(descriptor)) return;
    if (Blob* blob = keep(role, std::move(descriptor), registry)) return contents.blobs.push_back(blob);
    contents.flaw = {ErrorReason::limit, "the images have too many layers to hold; scan fewer at a time"};
  };
  for (const ContentDescriptor& child : manifest->manifests) {
    if (is_usable(child)) contents.manifests.push_back(child.digest);
  }
  if (manifest->config) add_blob(Blob::Role::config, std::move(*manifest->config));
  for (ContentDescriptor& layer : manifest->layers) add_blob(Blob::Role::layer, std::move(layer));
  // Nothing else in a manifest is free text.
  if (reply->text.find("\"annotations\"") != std::string::npos) {
    add_blob(Blob::Role::manifest, {.digest = "sha256:" + net::sha256_hex(reply->text), .data = reply->text});
  }
  return contents;
}

// Null if there is no more room.
Blob* Inventory::keep(Blob::Role role, ContentDescriptor descriptor, Registry& registry) {
  // One image's wrong word about a blob must not spoil it for another.
  if (descriptor.data && !has_digest(*descriptor.data, descriptor.digest)) descriptor.data.reset();
  const std::string key = registry.url().origin() + ' ' + descriptor.digest + ' ' +
                          std::to_string(static_cast<int>(role)) + ' ' + std::to_string(descriptor.size.value_or(0));
  const std::lock_guard lock(mutex_);
  if (const auto known = blobs_.find(key); known != blobs_.end()) return &known->second;
  if (held_bytes_ > kMostHeldBytes) return nullptr;
  held_bytes_ += kOverheadPerBlob + descriptor.title.size() + descriptor.media_type.size() +
                 (descriptor.data ? descriptor.data->size() : 0);
  return &blobs_.emplace(key, Blob{role, std::move(descriptor), &registry}).first->second;
}

}  // namespace uscan::sources
