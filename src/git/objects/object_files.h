#pragma once

#include <memory>
#include <string>
#include <vector>

#include "uscan/git/object.h"
#include "uscan/git/pack.h"

namespace uscan::git {

// The packs and loose objects of a repository and of its alternates. Packs of an unknown version are left out.
// Immutable, so threads share it.
class ObjectFiles {
 public:
  ObjectFiles(const std::vector<std::string>& directories, size_t id_size);

  std::span<const std::unique_ptr<Pack>> packs() const { return packs_; }

  // In the first pack that has it.
  std::optional<PackPlace> find_packed(const ObjectId& id) const;

  // The path of its file.
  std::optional<std::string> find_loose(const ObjectId& id) const;

 private:
  std::vector<std::string> directories_;
  std::vector<std::unique_ptr<Pack>> packs_;  // Largest first.
};

// Calls `visit`, or fails. The reason `read` means that the file could not be opened.
Result<void, Failure> read_loose(const std::string& path, const ObjectId& id,
                                 const std::function<void(const Object&)>& visit);

}  // namespace uscan::git
