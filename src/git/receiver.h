#pragma once

#include <span>
#include <vector>

#include "refs.h"

namespace uscan::git {

// The objects that the receiver of a push is known to have, with all that they reach.
using Holdings = std::vector<ObjectId>;

// In a hook of the receiver: its refs as they were before `updates`.
Holdings holdings_here(std::span<const Ref> refs, std::span<const RefUpdate> updates);

// All remote-tracking refs.
Holdings holdings_of_remotes(std::span<const Ref> refs);

// In pre-push, whose input does not say where the push goes: the holdings of each remote that it may be. Never empty.
std::vector<Holdings> holdings_of_possible_receivers(const Repository& repository, std::span<const Ref> refs,
                                                     std::span<const RefUpdate> updates);

}  // namespace uscan::git
