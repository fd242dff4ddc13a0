#include <list>
#include <unordered_map>

#include "rebuilder.h"
#include "uscan/git/pack_reading.h"

namespace uscan::git {
namespace {

constexpr uint64_t kCacheSize = uint64_t{8} << 20;
constexpr uint64_t kCostOfCachedObject = 192;
constexpr size_t kLongestChain = 100'000;  // Git stops at 4,095.

struct Rebuilt {
  PackPlace place;
  ObjectType type;
  HeldBytes bytes;
};

// The objects used last. The very last one stays whatever its size.
class BaseCache {
 public:
  const Rebuilt* find(const PackPlace& place) {
    const auto found = by_place_.find(place);
    if (found == by_place_.end()) return nullptr;
    newest_first_.splice(newest_first_.begin(), newest_first_, found->second);
    return &*found->second;
  }

  // Earlier pointers become invalid.
  const Rebuilt* add(Rebuilt object) {
    size_ += cost_of(object);
    newest_first_.push_front(std::move(object));
    by_place_[newest_first_.front().place] = newest_first_.begin();
    while (size_ > kCacheSize && newest_first_.size() > 1) {
      size_ -= cost_of(newest_first_.back());
      by_place_.erase(newest_first_.back().place);
      newest_first_.pop_back();
    }
    return &newest_first_.front();
  }

 private:
  static uint64_t cost_of(const Rebuilt& object) { return kCostOfCachedObject + object.bytes.view().size(); }

  std::list<Rebuilt> newest_first_;
  std::unordered_map<PackPlace, std::list<Rebuilt>::iterator, PackPlace::Hash> by_place_;
  uint64_t size_ = 0;
};

}  // namespace

class PackReader::State {
 public:
  explicit State(const StopFlag& stop) : rebuilder_(in_use_, stop) {}

  Result<const Rebuilt*, Failure> rebuild(const PackPlace& wanted) {
    chain_.clear();
    const Rebuilt* latest = nullptr;
    for (std::optional<PackPlace> place = wanted; place; place = chain_.back().base) {
      latest = cache_.find(*place);
      if (latest != nullptr) break;
      const Result<PackEntry, Failure> entry = place->pack->entry_at(*place);
      if (!entry) return entry.error();
      if (goes_in_circles(*place)) return wanted.pack->damage(wanted.offset, kEndlessBases);
      chain_.push_back(*entry);
    }
    for (; !chain_.empty(); chain_.pop_back()) {
      const PackEntry& entry = chain_.back();
      Result<HeldBytes, Failure> bytes = rebuilder_.inflate(entry);
      if (bytes && latest != nullptr) bytes = rebuilder_.apply(entry, *bytes, latest->bytes);
      if (!bytes) return bytes.error();
      latest = cache_.add({entry.place, latest != nullptr ? latest->type : entry.type, std::move(*bytes)});
    }
    return latest;
  }

 private:
  // In a cycle, the chain soon comes to the place that it had when it was half as long.
  bool goes_in_circles(const PackPlace& next) const {
    return chain_.size() == kLongestChain || (!chain_.empty() && chain_[chain_.size() / 2].place == next);
  }

  MemoryInUse in_use_{0};
  Rebuilder rebuilder_;
  BaseCache cache_;
  std::vector<PackEntry> chain_;  // Each is a delta against the next.
};

PackReader::PackReader(const StopFlag& stop) : state_(std::make_unique<State>(stop)) {}
PackReader::~PackReader() = default;

Result<void, Failure> PackReader::read(const PackPlace& place, const std::function<void(const Object&)>& visit) {
  if (const auto entry = place.pack->entry_at(place); entry && !entry->base && is_large(*entry)) {
    visit({entry->type, entry->inflated_size, *stream_of(*entry)});
    return {};
  }
  const Result<const Rebuilt*, Failure> rebuilt = state_->rebuild(place);
  if (!rebuilt) return rebuilt.error();
  HeldSource content((*rebuilt)->bytes);
  visit(object_of((*rebuilt)->type, (*rebuilt)->bytes, content));
  return {};
}

}  // namespace uscan::git
