// Each thread takes a root and goes down its tree depth first. An object stays in memory until its last child is
// rebuilt, and the child with the most descendants goes last. So a base is kept only while the thread is in a subtree
// of at most half its size, and a tree of N objects never has more than log2(N) bases waiting:
//
//   A -+- B          B is rebuilt while A waits. C is its last child, so A is gone before D is rebuilt,
//      +- C --- D    and a chain of any length needs room for two objects.
//
// When the roots run out, a thread with work gives an idle one its largest waiting subtree.

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "delta_forest.h"
#include "rebuilder.h"
#include "uscan/git/pack_reading.h"

namespace uscan::git {
namespace {

// Less of both is done sooner than a thread starts.
constexpr size_t kObjectsWorthAThread = 64;
constexpr uint64_t kBytesWorthAThread = uint64_t{1} << 20;

using Node = DeltaForest::Node;

struct Base {
  ObjectType type;
  Result<HeldBytes, Failure> bytes;  // A failure is that of all descendants too.
  std::any note;
};

struct Task {
  Node node;
  std::shared_ptr<const Base> base;  // Null for a root.
};

class Dealer {
 public:
  explicit Dealer(std::span<const Node> roots) : roots_(roots) {}

  // Each thread calls this before next().
  void join() {
    const std::lock_guard lock(mutex_);
    ++busy_;
  }

  // Waits as long as another thread may yet give something up.
  std::optional<Task> next() {
    if (const size_t root = dealt_.fetch_add(1); root < roots_.size()) return Task{roots_[root]};
    std::unique_lock lock(mutex_);
    if (--busy_ == 0) changed_.notify_all();
    ++wanted_;
    changed_.wait(lock, [&] { return !given_.empty() || busy_ == 0; });
    if (given_.empty()) return std::nullopt;
    ++busy_;
    Task task = std::move(given_.back());
    given_.pop_back();
    return task;
  }

  bool is_work_wanted() const { return wanted_.load(std::memory_order_relaxed) > 0; }

  void give(Task task) {
    const std::lock_guard lock(mutex_);
    --wanted_;
    given_.push_back(std::move(task));
    changed_.notify_one();
  }

 private:
  const std::span<const Node> roots_;
  std::atomic<size_t> dealt_{0};
  std::atomic<int> wanted_{0};
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task> given_;
  size_t busy_ = 0;
};

}  // namespace

struct DeltaWalk::Shared {
  const DeltaForest forest;
  const uint64_t largest_blob;
  const StopFlag& stop;
  MemoryInUse in_use{0};
  Dealer dealer{forest.roots()};
  std::atomic_flag told_of_rootless;
};

namespace {

class Walker {
 public:
  Walker(DeltaWalk::Shared& walk, const NotingVisitor& visit)
      : walk_(walk), visit_(visit), rebuilder_(walk.in_use, walk.stop) {}

  void run() {
    walk_.dealer.join();
    while (std::optional<Task> first = walk_.dealer.next()) {
      waiting_.push_back(std::move(*first));
      while (!waiting_.empty() && !walk_.stop.raised()) step();
      waiting_.clear();
    }
  }

 private:
  void step() {
    if (waiting_.size() > 1 && walk_.dealer.is_work_wanted()) {
      walk_.dealer.give(std::move(waiting_.front()));
      waiting_.pop_front();
    }
    const Task task = std::move(waiting_.back());
    waiting_.pop_back();
    std::optional<Base> rebuilt = rebuild_unless_streamed(task);
    if (!rebuilt || walk_.stop.raised()) return;
    if (walk_.forest.is_wanted(task.node)) rebuilt->note = visit(task, *rebuilt);
    if (is_leaf(task.node)) return;
    const auto base = std::make_shared<const Base>(std::move(*rebuilt));
    for (const Node child : walk_.forest.children_of(task.node)) waiting_.push_back({child, base});
  }

  // A large object that is no base is visited here, without being held.
  std::optional<Base> rebuild_unless_streamed(const Task& task) {
    const PackPlace& place = walk_.forest.place_of(task.node);
    const Result<PackEntry, Failure> entry = place.pack->entry_at(place);
    if (!entry) return Base{ObjectType::missing, entry.error()};
    if (task.base) return apply_delta(task.node, *entry, *task.base);
    if (!is_leaf(task.node) || !is_large(*entry)) return Base{entry->type, rebuilder_.inflate(*entry)};
    visit_(task.node, Object{entry->type, entry->inflated_size, *stream_of(*entry)});
    return std::nullopt;
  }

  std::optional<Base> apply_delta(Node node, const PackEntry& entry, const Base& base) {
    if (!base.bytes) return Base{base.type, base.bytes.error()};
    const Result<HeldBytes, Failure> delta = rebuilder_.inflate(entry);
    if (!delta) return Base{base.type, delta.error()};
    const Result<uint64_t, Failure> size = rebuilder_.result_size(entry, *delta, *base.bytes);
    const bool is_never_read = size && base.type == ObjectType::blob && *size > walk_.largest_blob;
    if (!is_leaf(node) || !is_never_read) return Base{base.type, rebuilder_.apply(entry, *delta, *base.bytes)};
    MemorySource nothing({});
    visit_(node, Object{base.type, *size, nothing});
    return std::nullopt;
  }

  std::any visit(const Task& task, const Base& rebuilt) {
    if (!rebuilt.bytes) return visit_(task.node, rebuilt.bytes.error());
    HeldSource content(*rebuilt.bytes);
    Object object = object_of(rebuilt.type, *rebuilt.bytes, content);
    if (!task.base) return visit_(task.node, object);
    const Derivation derivation{task.base->note, rebuilder_.copies()};
    object.derivation = &derivation;
    return visit_(task.node, object);
  }

  bool is_leaf(Node node) const { return walk_.forest.children_of(node).empty(); }

  DeltaWalk::Shared& walk_;
  const NotingVisitor& visit_;
  Rebuilder rebuilder_;
  std::deque<Task> waiting_;
};

}  // namespace

DeltaWalk::DeltaWalk(std::span<const PackPlace> places, uint64_t largest_blob, const StopFlag& stop)
    : shared_(new Shared{DeltaForest(places), largest_blob, stop}) {}

DeltaWalk::~DeltaWalk() = default;

size_t DeltaWalk::worthwhile_threads() const {
  const DeltaForest& forest = shared_->forest;
  return std::min(forest.size(), forest.size() / kObjectsWorthAThread + forest.inflated_size() / kBytesWorthAThread);
}

void DeltaWalk::run(const NotingVisitor& visit) {
  if (!shared_->told_of_rootless.test_and_set()) {
    for (const Node node : shared_->forest.rootless()) {
      const PackPlace& place = shared_->forest.place_of(node);
      visit(node, place.pack->damage(place.offset, kEndlessBases));
    }
  }
  Walker(*shared_, visit).run();
}

}  // namespace uscan::git
