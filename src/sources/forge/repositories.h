#pragma once

#include <optional>
#include <vector>

#include "remote/access.h"

namespace uscan::sources {

// One repository to clone.
struct RemoteRepository {
  RepositoryTarget target;
  bool is_of_owner = false;  // --shard took it whole.
  bool is_guessed = false;   // A wiki, which a host announces whether or not there is one.
  std::optional<uint64_t> size;

  // Whether this failure to fetch it only means that the guess was wrong.
  bool is_absent(const Failure& failure) const;
};

// What the targets stand for, each once, and without the forks and other shards' repositories, which are skipped.
std::vector<RemoteRepository> gather_repositories(Access& access, const std::vector<RemoteTarget>& targets,
                                                  model::Tally& tally);

}  // namespace uscan::sources
