#include "delta_forest.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace uscan::git {
namespace {

constexpr DeltaForest::Node kNoBase = UINT32_MAX;

}  // namespace

DeltaForest::DeltaForest(std::span<const PackPlace> wanted)
    : wanted_(wanted.size()), places_(wanted.begin(), wanted.end()) {
  const std::vector<Node> bases = find_bases();
  list_children(bases);
  weigh(bases);
  std::ranges::sort(roots_, {}, [&](Node root) {
    return std::pair(reinterpret_cast<uintptr_t>(places_[root].pack), places_[root].offset);
  });
}

// Adds the bases that were not asked for.
std::vector<DeltaForest::Node> DeltaForest::find_bases() {
  std::unordered_map<PackPlace, Node, PackPlace::Hash> node_at(places_.size());
  for (Node node = 0; node < places_.size(); ++node) node_at.emplace(places_[node], node);
  std::vector<Node> bases;
  for (Node node = 0; node < places_.size(); ++node) {
    const Result<PackEntry, Failure> entry = places_[node].pack->entry_at(places_[node]);
    if (entry) inflated_size_ += entry->inflated_size;
    if (!entry || !entry->base) {
      roots_.push_back(node);
      bases.push_back(kNoBase);
      continue;
    }
    const auto [base, is_new] = node_at.try_emplace(*entry->base, static_cast<Node>(places_.size()));
    if (is_new) places_.push_back(*entry->base);
    bases.push_back(base->second);
  }
  return bases;
}

// A counting sort by base.
void DeltaForest::list_children(std::span<const Node> bases) {
  first_child_.assign(bases.size() + 1, 0);
  for (const Node base : bases) {
    if (base != kNoBase) ++first_child_[base];
  }
  std::partial_sum(first_child_.begin(), first_child_.end(), first_child_.begin());
  children_.resize(first_child_.back());
  for (Node node = 0; node < bases.size(); ++node) {
    if (bases[node] != kNoBase) children_[--first_child_[bases[node]]] = node;
  }
}

void DeltaForest::weigh(std::span<const Node> bases) {
  std::vector<Node> top_down = roots_;
  for (size_t i = 0; i < top_down.size(); ++i) {
    for (const Node child : children_of(top_down[i])) top_down.push_back(child);
  }
  std::vector<uint32_t> weights(bases.size());
  for (auto node = top_down.rbegin(); node != top_down.rend(); ++node) {
    ++weights[*node];
    if (bases[*node] != kNoBase) weights[bases[*node]] += weights[*node];
    std::sort(children_.begin() + first_child_[*node], children_.begin() + first_child_[*node + 1],
              [&](Node a, Node b) { return weights[a] > weights[b]; });
  }
  for (Node node = 0; node < wanted_; ++node) {
    if (weights[node] == 0) rootless_.push_back(node);
  }
}

}  // namespace uscan::git
