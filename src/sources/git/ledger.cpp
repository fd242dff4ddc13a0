#include "ledger.h"

#include <algorithm>
#include <tuple>

namespace uscan::sources {
namespace {

std::vector<const git::Change*> distinct(std::vector<const git::Change*> changes) {
  std::ranges::sort(changes);
  changes.erase(std::unique(changes.begin(), changes.end()), changes.end());
  return changes;
}

}  // namespace

void Ledger::note(Version version, std::span<const model::Finding> findings) {
  for (const model::Finding& finding : findings) {
    const Sighting sighting = sighting_of(finding);
    const std::lock_guard lock(mutex_);
    if (version.front().before.empty()) {
      offer(sighting, version.front(), finding.file != *version.front().path);
    } else {
      undecided_.try_emplace(version.data(), Undecided{version}).first->second.sightings.push_back(sighting);
    }
  }
}

std::vector<git::Change> Ledger::predecessors() const {
  std::vector<git::Change> predecessors;
  for (const auto& [first, undecided] : undecided_) {
    for (const git::Change& change : undecided.version) {
      for (const git::ObjectId& id : change.before) predecessors.push_back({.object = id, .path = change.path});
    }
  }
  return predecessors;
}

void Ledger::note_inherited(const git::Change& predecessor, std::span<const model::Finding> findings) {
  for (const model::Finding& finding : findings) {
    if (finding.secret.empty()) continue;  // The whole file is the secret, and it has changed.
    const Sighting sighting = sighting_of(finding);
    const std::lock_guard lock(mutex_);
    inherited_[predecessor.object].push_back(sighting);
  }
}

void Ledger::settle() {
  for (auto& [id, sightings] : inherited_) std::ranges::sort(sightings);
  for (const auto& [first, undecided] : undecided_) {
    for (const Sighting& sighting : undecided.sightings) {
      const auto is_new = [&](const git::Change& change) { return !is_inherited(sighting, change); };
      const auto change = std::ranges::find_if(undecided.version, is_new);
      if (change != undecided.version.end()) offer(sighting, *change);
    }
  }
  undecided_.clear();
  inherited_.clear();
}

std::vector<const git::Change*> Ledger::culprits() const {
  std::vector<const git::Change*> changes;
  changes.reserve(entries_.size());
  for (const auto& [fingerprint, entry] : entries_) changes.push_back(entry.change);
  return distinct(std::move(changes));
}

void Ledger::note_in_head(std::span<const model::Finding> findings) {
  for (const model::Finding& finding : findings) {
    const model::Digest fingerprint = hasher_.fingerprint(finding);
    const std::lock_guard lock(mutex_);
    if (const auto found = entries_.find(fingerprint); found != entries_.end()) found->second.is_in_head = true;
  }
}

std::optional<Ledger::Claim> Ledger::claim(const git::ObjectId& object, const model::Finding& finding, bool once) {
  const model::Digest fingerprint = hasher_.fingerprint(finding);
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(fingerprint);
  if (found == entries_.end()) return std::nullopt;
  Entry& entry = found->second;
  if (entry.change->object != object) return std::nullopt;
  if (once && (entry.claimed || entry.allowed_inline != finding.allowed_inline)) return std::nullopt;
  entry.claimed = true;
  return Claim{entry.change, entry.is_in_head};
}

std::vector<const git::Change*> Ledger::unclaimed() const {
  std::vector<const git::Change*> changes;
  for (const auto& [fingerprint, entry] : entries_) {
    if (!entry.claimed) changes.push_back(entry.change);
  }
  return distinct(std::move(changes));
}

Ledger::Sighting Ledger::sighting_of(const model::Finding& finding) const {
  return {hasher_.fingerprint(finding), finding.allowed_inline};
}

// A change that takes an inline marker away brings the secret anew.
bool Ledger::is_inherited(const Sighting& sighting, const git::Change& change) const {
  return std::ranges::any_of(change.before, [&](const git::ObjectId& id) {
    const auto held = inherited_.find(id);
    return held != inherited_.end() &&
           (std::ranges::binary_search(held->second, sighting) ||
            std::ranges::binary_search(held->second, Sighting{sighting.fingerprint, false}));
  });
}

// A marker on one occurrence must not hide another that has none. The id settles a tie, so that threads do not.
void Ledger::offer(const Sighting& sighting, const git::Change& change, bool is_quoted) {
  const Entry offered{&change, sighting.allowed_inline, is_quoted};
  const auto rank = [](const Entry& entry) {
    return std::tie(entry.allowed_inline, entry.is_quoted, entry.change->age, entry.change->object);
  };
  Entry& best = entries_.try_emplace(sighting.fingerprint, offered).first->second;
  if (rank(offered) < rank(best)) best = offered;
}

}  // namespace uscan::sources
