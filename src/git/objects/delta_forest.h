#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "uscan/git/pack.h"

namespace uscan::git {

// Some entries of packs and all their bases, as trees: a whole object is a root, and each delta is a child of its base.
// Only the entries' headers are read. One with a bad header is a root too.
class DeltaForest {
 public:
  using Node = uint32_t;  // Those asked for come first, in the order given.

  explicit DeltaForest(std::span<const PackPlace> wanted);

  size_t size() const { return places_.size(); }
  const PackPlace& place_of(Node node) const { return places_[node]; }
  bool is_wanted(Node node) const { return node < wanted_; }

  // In the order of the packs.
  std::span<const Node> roots() const { return roots_; }

  // The one with the most descendants is first.
  std::span<const Node> children_of(Node node) const {
    return std::span(children_).subspan(first_child_[node], first_child_[node + 1] - first_child_[node]);
  }

  // The wanted deltas that no root leads to, because their bases form a cycle.
  std::span<const Node> rootless() const { return rootless_; }

  // Of all entries, which says roughly how much work they are.
  uint64_t inflated_size() const { return inflated_size_; }

 private:
  std::vector<Node> find_bases();
  void list_children(std::span<const Node> bases);
  void weigh(std::span<const Node> bases);

  const size_t wanted_;
  std::vector<PackPlace> places_;
  std::vector<Node> roots_;
  std::vector<Node> rootless_;
  std::vector<Node> children_;
  std::vector<uint32_t> first_child_;  // Into children_, with one more for the end.
  uint64_t inflated_size_ = 0;
};

}  // namespace uscan::git
