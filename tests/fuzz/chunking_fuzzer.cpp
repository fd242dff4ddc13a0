// Wherever a chunk edge falls in the input, the findings are those of one chunk that holds it all.

#include <cstdint>
#include <cstdlib>

#include "support/recording_sink.h"
#include "uscan/rules/config.h"
#include "uscan/scan/chunker.h"
#include "uscan/scan/item_scanner.h"

namespace uscan::scan {
namespace {

constexpr size_t kSmallChunk = 4096;

class Rig {
 public:
  Rig(const detect::Engine& engine, size_t chunk_size)
      : pool_(std::move(*BufferPool::create(chunk_size + kOverlap, 0, 1))),
        context_(options_, {.threads = 1}, engine, *pool_, unused_, stop_),
        scanner_(context_, context_.main_tally) {}

  std::vector<std::string> scan(std::string_view text) {
    testing::RecordingSink sink;
    sink.wanted = {.excerpt = true, .match_and_line_text = true};
    MemorySource source(text);
    scanner_.scan({{"settings.yaml"}, source}, sink);
    return sink.described();
  }

 private:
  const ScanOptions options_{.min_confidence = rules::Confidence::low};
  testing::RecordingSink unused_;
  StopFlag stop_;
  std::unique_ptr<BufferPool> pool_;
  Context context_;
  ItemScanner scanner_;
};

// The first byte says how much of the rest lies before the first edge.
void run(std::string_view input) {
  static const rules::RuleSet rules = rules::builtin_rules();
  static const Result<detect::Engine> engine = detect::Engine::create(rules, {});
  static Rig chunked(*engine, kSmallChunk);
  static Rig whole(*engine, size_t{4} << 20);
  if (input.empty()) return;
  const size_t before_edge = std::min(input.size(), kSmallChunk) * static_cast<uint8_t>(input[0]) / 255;
  const std::string text = std::string(kSmallChunk + detect::kLeftContext - before_edge - 1, ' ') + '\n' +
                           std::string(input.substr(1)) + '\n' + std::string(detect::kRightContext, ' ');
  if (chunked.scan(text) != whole.scan(text)) std::abort();
}

}  // namespace
}  // namespace uscan::scan

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  uscan::scan::run({reinterpret_cast<const char*>(data), size});
  return 0;
}
