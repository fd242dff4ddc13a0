#include "uscan/triage/baseline.h"

#include "memory_file.h"
#include "uscan/report/json_builder.h"

// The input as a baseline loads or is refused by name. As a value in a line that we wrote, it always loads.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace uscan::triage;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const uscan::testing::MemoryFile raw(input);
  if (const auto loaded = Baseline::load(raw.path()); !loaded && !loaded.error().message.starts_with(raw.path()))
    std::abort();

  uscan::model::Digest digest{};
  input.copy(digest.data(), digest.size());
  std::string line;
  uscan::report::JsonBuilder(line)
      .object()
      .text("path", input.substr(0, 4096))
      .text("fingerprint", uscan::model::to_hex(digest))
      .end_object();
  const auto written = Baseline::load(uscan::testing::MemoryFile(line).path());
  if (!written || !written->has(digest)) std::abort();
  return 0;
}
