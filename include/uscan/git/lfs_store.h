#pragma once

#include <mutex>
#include <string>

#include "uscan/git/formats.h"
#include "uscan/git/repository.h"

namespace uscan::git {

// Where Git LFS keeps the content that it has fetched or is to push. Any thread may call it.
class LfsStore {
 public:
  explicit LfsStore(const Repository& repository) : repository_(repository) {}

  // The file that has the content, if the store has it at all.
  std::string path_of(const LfsPointer& pointer);

 private:
  const Repository& repository_;
  std::once_flag located_;
  std::string directory_;
};

}  // namespace uscan::git
