#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "uscan/fs/tracked_paths.h"

// An index that is refused tracks nothing, and one that is read names no file outside its directory.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  uscan::fs::TrackedPaths paths;
  const uscan::Result<std::string> shared = paths.add_index(input);
  if (shared ? shared->find('/') != std::string::npos : paths.holds("") || paths.holds("a")) std::abort();
  return 0;
}
