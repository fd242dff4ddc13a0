#pragma once

#include <string>

#include "remote/access.h"

// The user's own git does the fetching, so its helpers, proxies and ssh settings apply.
namespace uscan::sources {

// Copies every ref, review refs included, into a new bare repository.
Reached<> clone_mirror(Access& access, const RepositoryTarget& target, const std::string& directory);

// A hash of its refs and of what they point to.
Reached<std::string> hash_refs(Access& access, const RepositoryTarget& target);

}  // namespace uscan::sources
