#pragma once

#include <string>
#include <string_view>

namespace uscan::model {

// What a skip or an error is about. It is valid only during the call that it is passed to.
struct Location {
  std::string_view path;
  std::string_view source;  // These three as in Provenance.
  std::string_view layer;
  std::string_view version;
};

// Where an item came from. What the views point to outlives the item's scan.
struct Provenance {
  std::string file;  // As reported.
  // The project-relative name is `file` with its first `root_size` bytes replaced by `project_prefix`.
  size_t root_size = 0;
  std::string_view project_prefix;
  std::string_view source;   // The repository, image or bucket. Empty for files on disk and streams.
  std::string_view layer;    // In an image: the digest of the layer.
  std::string_view version;  // In a bucket: the version of the object.

  Location location() const { return location(file); }
  Location location(std::string_view path) const { return {path, source, layer, version}; }
  std::string project_file() const;
  void append_project_file(std::string& out) const;
};

}  // namespace uscan::model
