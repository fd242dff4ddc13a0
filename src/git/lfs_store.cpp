#include "uscan/git/lfs_store.h"

#include <filesystem>
#include <tuple>

namespace uscan::git {

std::string LfsStore::path_of(const LfsPointer& pointer) {
  std::call_once(located_, [&] {
    std::string storage = "lfs";
    // It fails if the setting is absent.
    std::ignore = repository_.for_each_record({"config", "-z", "--get", "lfs.storage"}, '\0',
                                              [&](std::string_view value) { storage = value; });
    directory_ = std::filesystem::path(repository_.common_directory()) / storage / "objects";
  });
  const std::string digest(pointer.sha256);
  return directory_ + "/" + digest.substr(0, 2) + "/" + digest.substr(2, 2) + "/" + digest;
}

}  // namespace uscan::git
