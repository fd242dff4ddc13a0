#pragma once

#include <atomic>
#include <mutex>
#include <span>
#include <vector>

#include "uscan/git/object.h"
#include "uscan/git/repository.h"

namespace uscan::git {

// Reads objects through git cat-file. Any thread may call it.
class CatFile {
 public:
  explicit CatFile(const Repository& repository) : repository_(repository) {}

  // Visits each id once, in order, unless the scan is stopped. A bad object costs only itself.
  void read(std::span<const ObjectId> ids, const ObjectVisitor& visit);

  // Where an object lies in the packs. Reading in this order finds most delta bases in git's cache.
  uint32_t position_of(const ObjectId& id);

 private:
  struct Listed {
    uint64_t prefix;
    uint32_t position;
  };

  size_t read_until_failure(std::span<const ObjectId> ids, size_t first, const ObjectVisitor& visit);
  Failure explain_failure(Process& process, const ObjectId& id);
  void list_objects();
  const Listed* find(const ObjectId& id) const;

  const Repository& repository_;
  std::once_flag listing_;
  std::vector<Listed> listed_;  // By prefix.
  bool listed_all_ = false;
  std::atomic<bool> dies_of_absence_{false};
};

}  // namespace uscan::git
