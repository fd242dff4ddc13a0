#pragma once

#include <span>
#include <vector>

#include "uscan/git/changes.h"

namespace uscan::sources {

// One object at one path: every change that put it there, oldest first. Never empty.
using Version = std::span<const git::Change>;

// Sorts the changes and drops nothing. The versions of one object are neighbours.
std::vector<Version> group_into_versions(std::vector<git::Change>& changes);

// Each run of versions that share an object.
std::vector<std::span<const Version>> group_by_object(std::span<const Version> versions);

}  // namespace uscan::sources
