#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "image/blob.h"

namespace uscan::sources {

// Finds the blobs of images, through every index and platform, and keeps each once. Threads share it.
class Inventory {
 public:
  explicit Inventory(Access& access) : access_(access) {}

  // `image` is the `source` of its events, and must outlive this. What cannot be read of it is an error event.
  void add(Registry& registry, const std::string& reference, std::string_view image);

  // The largest first, so that the threads end together.
  std::vector<const Blob*> blobs() const;

 private:
  // A manifest as what it names.
  struct Contents {
    std::vector<std::string> manifests;
    std::vector<Blob*> blobs;
    std::optional<Failure> flaw;  // It did not keep the rest from being read.
  };
  struct Entry {
    std::mutex mutex;
    std::optional<Contents> contents;
  };

  const Contents& contents_of(Registry& registry, const std::string& reference);
  Contents read(Registry& registry, const std::string& reference);
  Blob* keep(Blob::Role role, ContentDescriptor descriptor, Registry& registry);

  Access& access_;
  std::mutex mutex_;
  std::map<std::pair<const Registry*, std::string>, Entry> manifests_;
  std::map<std::string, Blob> blobs_;
  size_t held_bytes_ = 0;
};

}  // namespace uscan::sources
