#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "uscan/git/batches.h"
#include "uscan/git/object.h"
#include "uscan/git/pack_reading.h"
#include "uscan/git/repository.h"

namespace uscan::git {

class CatFile;
class ObjectFiles;

// A repository's objects, read in process. Git is asked only for what is not found, or lies in a format that is not
// known. Any thread may call it. A bad object costs only itself and the deltas that need it.
class ObjectStore {
 public:
  explicit ObjectStore(const Repository& repository);
  ~ObjectStore();

  // Visits each id once, in order, unless the scan is stopped.
  void read(std::span<const ObjectId> ids, const ObjectVisitor& visit);

  // The same on up to `threads` threads, and so in any order.
  void read_in_parallel(std::span<const ObjectId> ids, size_t threads, const ObjectVisitor& visit);

  // Whether the object can be read without starting git.
  bool is_at_hand(const ObjectId& id) const;

  // The paths of the packs that do not match their indexes.
  std::vector<std::string> damaged_packs() const;

  size_t objects_asked_of_git() const { return asked_of_git_.load(); }
  const Repository& repository() const { return repository_; }

 private:
  friend class ObjectReader;
  friend class ParallelRead;

  void ask_git(std::span<const ObjectId> ids, const ObjectVisitor& visit);

  const Repository& repository_;
  const std::unique_ptr<const ObjectFiles> files_;
  const std::unique_ptr<CatFile> cat_file_;
  std::atomic<size_t> asked_of_git_{0};
};

// ObjectStore::read() for a thread that calls it often: the bases of deltas are kept from one call to the next.
class ObjectReader {
 public:
  explicit ObjectReader(ObjectStore& store) : store_(store), packs_(store.repository().stop()) {}

  void read(std::span<const ObjectId> ids, const ObjectVisitor& visit);

 private:
  void read_at_hand(const ObjectId& id, const std::function<void(const ObjectResult&)>& visit);

  ObjectStore& store_;
  PackReader packs_;
};

// Visits each id once, in the order that is fastest, unless the scan is stopped. `ids` must outlive it.
class ParallelRead {
 public:
  // The visitors promise not to read a blob that is larger than `largest_blob`.
  ParallelRead(ObjectStore& store, std::span<const ObjectId> ids, size_t most_threads, uint64_t largest_blob);

  // How many threads are worth starting. Each calls run().
  size_t threads() const { return threads_; }
  void run(const NotingVisitor& visit);

 private:
  std::any visit_packed(size_t index, const ObjectResult& object, const NotingVisitor& visit);

  ObjectStore& store_;
  const std::span<const ObjectId> ids_;
  std::vector<size_t> packed_;  // These two are indexes into ids_.
  std::vector<size_t> others_;
  std::optional<DeltaWalk> walk_;
  std::optional<Batches<const size_t>> batches_;
  size_t threads_ = 1;
};

}  // namespace uscan::git
