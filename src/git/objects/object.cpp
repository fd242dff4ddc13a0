#include "uscan/git/object.h"

namespace uscan::git {

Result<std::string, Failure> Object::read_whole() const {
  if (size > kMaxParsedObjectSize) return Failure{ErrorReason::limit, "a tree, commit or tag is larger than 64M"};
  if (held) return std::string(*held);
  std::string bytes(size + 1, '\0');  // One more, so that the end is read and checked.
  Filled filled = fill(content, bytes);
  if (filled.failure) return std::move(*filled.failure);
  bytes.resize(filled.size);
  return bytes;
}

}  // namespace uscan::git
