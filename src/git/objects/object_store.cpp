#include "uscan/git/object_store.h"

#include <algorithm>

#include "cat_file.h"
#include "object_files.h"

namespace uscan::git {
namespace {

// Below these, one more thread or a listing of the store costs more than it saves.
constexpr size_t kFewestObjectsPerBatch = 64;
constexpr size_t kFewestObjectsToOrder = 2048;
constexpr size_t kMostBatchesPerThread = 16;

Failure naming(const ObjectId& id, const Failure& failure) {
  return {failure.reason, "cannot read object " + id.hex() + ": " + failure.message};
}

// Git is never given a damaged pack: it follows a cycle of deltas for ever, and allocates whatever size is claimed.
bool is_worth_asking_git(const Failure& failure) { return failure.reason == ErrorReason::read; }

bool has_second_copy(const ObjectFiles& files, const ObjectId& id) {
  const auto has_it = [&](const std::unique_ptr<Pack>& pack) { return pack->find(id.bytes()).has_value(); };
  return std::ranges::count_if(files.packs(), has_it) > 1 || files.find_loose(id);
}

}  // namespace

ObjectStore::ObjectStore(const Repository& repository)
    : repository_(repository),
      files_(std::make_unique<ObjectFiles>(repository.object_directories(), repository.id_size())),
      cat_file_(std::make_unique<CatFile>(repository)) {}

ObjectStore::~ObjectStore() = default;

bool ObjectStore::is_at_hand(const ObjectId& id) const { return files_->find_packed(id) || files_->find_loose(id); }

std::vector<std::string> ObjectStore::damaged_packs() const {
  std::vector<std::string> paths;
  for (const std::unique_ptr<Pack>& pack : files_->packs()) {
    if (!pack->matches_index()) paths.push_back(pack->path());
  }
  return paths;
}

void ObjectStore::ask_git(std::span<const ObjectId> ids, const ObjectVisitor& visit) {
  asked_of_git_ += ids.size();
  cat_file_->read(ids, visit);
}

void ObjectStore::read(std::span<const ObjectId> ids, const ObjectVisitor& visit) {
  if (!ids.empty()) ObjectReader(*this).read(ids, visit);
}

void ObjectStore::read_in_parallel(std::span<const ObjectId> ids, size_t threads, const ObjectVisitor& visit) {
  Batches batches(ids, threads, kFewestObjectsPerBatch, 1);
  batches.run([&] {
    ObjectReader reader(*this);
    for (auto batch = batches.next(); !batch.empty(); batch = batches.next()) {
      const size_t first = batch.data() - ids.data();
      reader.read(batch, [&](size_t index, const ObjectResult& object) { visit(first + index, object); });
    }
  });
}

// One process serves all that is for git, and the rest is read between its answers.
void ObjectReader::read(std::span<const ObjectId> ids, const ObjectVisitor& visit) {
  std::vector<size_t> indexes_for_git;
  std::vector<ObjectId> ids_for_git;
  for (size_t index = 0; index < ids.size(); ++index) {
    if (store_.is_at_hand(ids[index])) continue;
    indexes_for_git.push_back(index);
    ids_for_git.push_back(ids[index]);
  }
  size_t next = 0;
  const auto read_up_to = [&](size_t end) {
    for (; next < end && !store_.repository().stop().raised(); ++next) {
      read_at_hand(ids[next], [&](const ObjectResult& object) { visit(next, object); });
    }
  };
  store_.ask_git(ids_for_git, [&](size_t number, const ObjectResult& object) {
    read_up_to(indexes_for_git[number]);
    if (next == indexes_for_git[number]) visit(next++, object);
  });
  read_up_to(ids.size());
}

// Tries each copy in turn.
void ObjectReader::read_at_hand(const ObjectId& id, const std::function<void(const ObjectResult&)>& visit) {
  const std::function<void(const Object&)> deliver = [&](const Object& object) { visit(object); };
  std::optional<Failure> failure;
  for (const std::unique_ptr<Pack>& pack : store_.files_->packs()) {
    const std::optional<PackPlace> place = pack->find(id.bytes());
    if (!place) continue;
    const Result<void, Failure> read = packs_.read(*place, deliver);
    if (read) return;
    failure = naming(id, read.error());
  }
  if (const std::optional<std::string> path = store_.files_->find_loose(id)) {
    const Result<void, Failure> read = read_loose(*path, id, deliver);
    if (read) return;
    failure = read.error();
  }
  if (store_.repository().stop().raised()) return;
  if (failure && !is_worth_asking_git(*failure)) return visit(*failure);
  store_.ask_git({&id, 1}, [&](size_t, const ObjectResult& object) { visit(object); });
}

ParallelRead::ParallelRead(ObjectStore& store, std::span<const ObjectId> ids, size_t most_threads,
                           uint64_t largest_blob)
    : store_(store), ids_(ids) {
  std::vector<PackPlace> places;
  std::vector<size_t> for_git;
  for (size_t index = 0; index < ids.size(); ++index) {
    if (const std::optional<PackPlace> place = store.files_->find_packed(ids[index])) {
      packed_.push_back(index);
      places.push_back(*place);
    } else if (store.files_->find_loose(ids[index])) {
      others_.push_back(index);
    } else {
      for_git.push_back(index);
    }
  }
  if (for_git.size() >= kFewestObjectsToOrder) {
    std::ranges::sort(for_git, {}, [&](size_t index) { return store.cat_file_->position_of(ids[index]); });
  }
  others_.insert(others_.end(), for_git.begin(), for_git.end());
  walk_.emplace(places, largest_blob, store.repository().stop());
  threads_ = std::clamp<size_t>(walk_->worthwhile_threads() + others_.size() / kFewestObjectsPerBatch, 1, most_threads);
  batches_.emplace(others_, threads_, kFewestObjectsPerBatch, kMostBatchesPerThread);
}

void ParallelRead::run(const NotingVisitor& visit) {
  walk_->run([&](size_t number, const ObjectResult& object) { return visit_packed(packed_[number], object, visit); });
  for (auto batch = batches_->next(); !batch.empty(); batch = batches_->next()) {
    std::vector<ObjectId> ids(batch.size());
    std::ranges::transform(batch, ids.begin(), [&](size_t index) { return ids_[index]; });
    store_.read(ids, [&](size_t number, const ObjectResult& object) { visit(batch[number], object); });
  }
}

std::any ParallelRead::visit_packed(size_t index, const ObjectResult& object, const NotingVisitor& visit) {
  if (object) return visit(index, object);
  const ObjectId& id = ids_[index];
  if (!is_worth_asking_git(object.error()) && !has_second_copy(*store_.files_, id)) {
    return visit(index, naming(id, object.error()));
  }
  store_.read({&id, 1}, [&](size_t, const ObjectResult& other) { visit(index, other); });
  return {};
}

}  // namespace uscan::git
