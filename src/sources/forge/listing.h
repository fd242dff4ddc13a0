#pragma once

#include <optional>
#include <string>
#include <vector>

#include "remote/access.h"

namespace uscan::sources {

// All of it is the server's word.
struct ListedRepository {
  std::string name;  // With its owner's.
  std::string clone_url;
  bool is_fork = false;
  bool may_have_wiki = false;
  std::optional<uint64_t> size;
};

// As many of an owner's repositories as could be listed. Tells the user who was logged in and how many there were,
// and reports an error unless the listing is whole and has something in it.
std::vector<ListedRepository> list_repositories(Access& access, const OwnerTarget& target);

}  // namespace uscan::sources
