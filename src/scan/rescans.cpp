#include "uscan/scan/rescans.h"

namespace uscan::scan {

std::optional<cache::Key> cache_key_of(const Context& context, const model::Provenance& provenance,
                                       std::string_view content_id) {
  if (context.cache == nullptr || content_id.empty()) return std::nullopt;
  const std::string_view below_root = std::string_view(provenance.file).substr(provenance.root_size);
  return context.cache->key_of({content_id, provenance.project_prefix, below_root});
}

bool recall(const Context& context, const std::optional<cache::Key>& key, const model::Provenance& provenance,
            model::Tally& tally, model::EventSink& sink) {
  const std::optional<cache::Memory> memory = key ? context.cache->recall(*key) : std::nullopt;
  if (!memory) return false;
  for (const cache::Skip& skip : memory->skips)
    sink.skip(provenance.location(provenance.file + skip.path), skip.reason);
  tally.add(model::FileCounter::scanned);
  tally.add(model::FileCounter::cached);
  return true;
}

}  // namespace uscan::scan
