#include "versions.h"

#include <algorithm>
#include <tuple>

namespace uscan::sources {
namespace {

template <typename Item, typename Key>
std::vector<std::span<const Item>> runs_of(std::span<const Item> items, const Key& key) {
  std::vector<std::span<const Item>> runs;
  while (!items.empty()) {
    const auto end = std::ranges::find_if(items, [&](const Item& item) { return key(item) != key(items.front()); });
    runs.emplace_back(items.begin(), end);
    items = items.subspan(runs.back().size());
  }
  return runs;
}

// A hostile tree can name a commit as if it were a file, so an id alone does not say how to read an object.
auto object_of(const git::Change& change) { return std::tie(change.object, change.is_message); }

}  // namespace

std::vector<Version> group_into_versions(std::vector<git::Change>& changes) {
  std::ranges::sort(changes, {}, [](const git::Change& change) {
    return std::tie(change.object, change.is_message, *change.path, change.age);
  });
  return runs_of(Version(changes), [](const git::Change& change) { return std::pair(object_of(change), change.path); });
}

std::vector<std::span<const Version>> group_by_object(std::span<const Version> versions) {
  return runs_of(versions, [](Version version) { return object_of(version.front()); });
}

}  // namespace uscan::sources
