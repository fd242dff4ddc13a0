#pragma once

#include <cstring>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "uscan/model/hasher.h"
#include "versions.h"

namespace uscan::sources {

// Works out which change brought each secret to each path. It keeps fingerprints and not findings, so that a secret
// costs some tens of bytes. The calls that take findings may come from any thread. In order of use:
//
//   note() what every version holds;
//   note_inherited() what predecessors() hold, then settle();
//   note_in_head() what HEAD holds at the paths of culprits();
//   claim() the findings of culprits(), then check unclaimed().
class Ledger {
 public:
  void note(Version version, std::span<const model::Finding> findings);

  // What the parents had at the paths of versions with findings. Each is a change without a commit of its own.
  std::vector<git::Change> predecessors() const;
  void note_inherited(const git::Change& predecessor, std::span<const model::Finding> findings);
  void settle();

  // The changes that brought a secret.
  std::vector<const git::Change*> culprits() const;

  void note_in_head(std::span<const model::Finding> findings);

  struct Claim {
    const git::Change* change;
    bool is_in_head;
  };

  // The change that brought this secret, if it did so in `object`. With `once`, later claims of the secret get none.
  std::optional<Claim> claim(const git::ObjectId& object, const model::Finding& finding, bool once);

  // The changes that brought a secret which nobody claimed.
  std::vector<const git::Change*> unclaimed() const;

 private:
  struct Sighting {
    model::Digest fingerprint;
    bool allowed_inline;
    auto operator<=>(const Sighting&) const = default;
  };

  struct Entry {
    const git::Change* change;
    bool allowed_inline;
    bool is_quoted;  // The message of a tag, in the commit that merged it.
    bool is_in_head = false;
    bool claimed = false;
  };

  struct DigestHash {
    size_t operator()(const model::Digest& digest) const {
      size_t value = 0;
      std::memcpy(&value, digest.data(), sizeof value);
      return value;
    }
  };

  struct Undecided {
    Version version;
    std::vector<Sighting> sightings;
  };

  Sighting sighting_of(const model::Finding& finding) const;
  bool is_inherited(const Sighting& sighting, const git::Change& change) const;
  void offer(const Sighting& sighting, const git::Change& change, bool is_quoted = false);

  const model::Hasher hasher_{std::nullopt};
  std::mutex mutex_;
  std::unordered_map<model::Digest, Entry, DigestHash> entries_;
  std::map<const git::Change*, Undecided> undecided_;         // By the version's first change.
  std::map<git::ObjectId, std::vector<Sighting>> inherited_;  // A fingerprint covers the path.
};

}  // namespace uscan::sources
