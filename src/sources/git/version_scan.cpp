#include "version_scan.h"

#include <algorithm>
#include <optional>

#include "uscan/git/batches.h"
#include "uscan/scan/item_scanner.h"

namespace uscan::sources {
namespace {

// A blob with several names is kept in memory up to this size. A larger one is read again for each.
constexpr uint64_t kLargestHeldBlob = uint64_t{8} << 20;
// Below these, one more git process or a listing of the store costs more than it saves.
constexpr size_t kFewestObjectsPerBatch = 64;
constexpr size_t kFewestObjectsToOrder = 2048;
constexpr size_t kMostBatchesPerThread = 16;

using Versions = std::span<const Version>;  // Of one object.

const git::ObjectId& id_of(Versions versions) { return versions.front().front().object; }

class VersionSink final : public model::ForwardingSink {
 public:
  VersionSink(EventSink& outer, const git::ChangeSet& set, const VersionPass& pass, Version version)
      : ForwardingSink(outer), set_(set), pass_(pass), version_(version) {}

  Needs needs() const override { return pass_.needs; }
  void findings(std::span<model::Finding> batch) override { pass_.findings(version_, batch); }
  void skip(const model::Location& location, SkipReason reason) override {
    if (!pass_.repeated) ForwardingSink::skip(location, reason);
  }
  void error(const model::Location& location, const Failure& failure) override {
    if (!pass_.repeated) ForwardingSink::error(location, set_.located(failure, version_.front().age));
  }
  void warning(std::string_view message) override {
    if (!pass_.repeated) ForwardingSink::warning(message);
  }

 private:
  const git::ChangeSet& set_;
  const VersionPass& pass_;
  const Version version_;
};

// One thread's share of a pass.
class ObjectScanner {
 public:
  ObjectScanner(scan::Context& context, const VersionStore& store, const VersionPass& pass, scan::ItemScanner& scanner)
      : context_(context), store_(store), pass_(pass), scanner_(scanner) {}

  void scan(std::span<const Versions> objects) {
    std::vector<git::ObjectId> ids(objects.size());
    std::ranges::transform(objects, ids.begin(), id_of);
    store_.objects.read(ids,
                        [&](size_t index, const git::ObjectResult& object) { scan_object(objects[index], object); });
  }

 private:
  void scan_object(Versions versions, const git::ObjectResult& object) {
    if (!object) return fail(versions, object.error());
    if (versions.front().front().is_message) return scan_message(versions, *object);
    if (object->type != git::ObjectType::blob) {
      return fail(versions, {ErrorReason::corrupt, "object " + id_of(versions).hex() + " is not a blob"});
    }
    // One that is too large is skipped unread, under each of its names.
    if (versions.size() == 1 || context_.options.is_too_large(object->size)) {
      for (const Version version : versions) scan_source(version, object->content, object->size);
      return;
    }
    if (object->size <= kLargestHeldBlob) return scan_held(versions, *object);
    scan_source(versions.front(), object->content);
    std::vector<Versions> others;
    for (size_t i = 1; i < versions.size(); ++i) others.push_back(versions.subspan(i, 1));
    scan(others);
  }

  void scan_message(Versions versions, const git::Object& object) {
    const auto bytes = object.read_whole();
    if (!bytes) return fail(versions, bytes.error());
    for (const Version version : versions) {
      MemorySource message(git::parse_revision(*bytes).message);
      scan_source(version, message);
    }
  }

  void scan_held(Versions versions, const git::Object& object) {
    std::string bytes(object.size + 1, '\0');  // One more, so that the end is read and checked.
    const Filled filled = fill(object.content, bytes);
    for (const Version version : versions) {
      if (context_.stop.raised()) return;
      MemorySource nothing({});
      ReplaySource damaged({bytes.data(), filled.size}, nothing, filled.failure);
      MemorySource whole({bytes.data(), filled.size});
      scan_source(version, filled.failure ? static_cast<ByteSource&>(damaged) : whole);
    }
  }

  void scan_source(Version version, ByteSource& bytes, std::optional<uint64_t> size = std::nullopt) {
    VersionSink sink(context_.sink, store_.set, pass_, version);
    scanner_.scan({{.file = *version.front().path, .source = store_.label}, bytes, size}, sink);
  }

  void fail(Versions versions, const Failure& failure) {
    for (const Version version : versions) {
      VersionSink sink(context_.sink, store_.set, pass_, version);
      scanner_.fail({*version.front().path, store_.label}, failure, sink);
    }
  }

  scan::Context& context_;
  const VersionStore& store_;
  const VersionPass& pass_;
  scan::ItemScanner& scanner_;
};

void put_in_pack_order(git::ObjectStore& store, std::vector<Versions>& objects) {
  std::vector<std::pair<uint32_t, Versions>> placed;
  placed.reserve(objects.size());
  for (const Versions versions : objects) placed.emplace_back(store.position_of(id_of(versions)), versions);
  std::ranges::sort(placed, {}, &std::pair<uint32_t, Versions>::first);
  std::ranges::transform(placed, objects.begin(), &std::pair<uint32_t, Versions>::second);
}

}  // namespace

void scan_versions(Scheduler& scheduler, const VersionStore& store, std::span<const Version> versions,
                   const VersionPass& pass) {
  if (versions.empty()) return;
  scan::Context& context = scheduler.context();
  std::vector<Versions> objects = group_by_object(versions);
  if (objects.size() >= kFewestObjectsToOrder) put_in_pack_order(store.objects, objects);
  const size_t threads = std::clamp<size_t>(objects.size() / kFewestObjectsPerBatch, 1, context.tuning.git_threads);
  git::Batches<const Versions> batches(objects, threads, kFewestObjectsPerBatch, kMostBatchesPerThread);
  const Scheduler::Pass reading = pass.repeated ? Scheduler::Pass::repeated : Scheduler::Pass::first;
  scheduler.run(threads, reading, [&](scan::ItemScanner& item_scanner) {
    ObjectScanner scanner(context, store, pass, item_scanner);
    for (auto batch = batches.next(); !batch.empty(); batch = batches.next()) scanner.scan(batch);
  });
}

}  // namespace uscan::sources
