#include "memory_file.h"
#include "uscan/triage/ignore_file.h"

// Whatever lines follow a good entry, it still hides its finding, and they draw a bounded number of warnings.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const uscan::testing::MemoryFile file("a:acme:1\n" + std::string(reinterpret_cast<const char*>(data), size));
  std::vector<std::string> warnings;
  const auto loaded = uscan::triage::IgnoreFile::load(file.path(), warnings);
  const uscan::rules::Rule rule{.id = "acme"};
  if (!loaded || warnings.size() > 11 || !loaded->covers({.rule = &rule, .file = "a", .project_file = "a"}))
    std::abort();
  return 0;
}
