#pragma once

#include <optional>
#include <string_view>

#include "uscan/cache/cache.h"
#include "uscan/scan/context.h"

// How items meet the cache.
namespace uscan::scan {

// Nothing without a cache or a content id. The name is part of it, since rules depend on that.
std::optional<cache::Key> cache_key_of(const Context& context, const model::Provenance& provenance,
                                       std::string_view content_id);

// If the item is known to be clean: counts it as scanned, but not as seen, and tells `sink` what it did the first time.
bool recall(const Context& context, const std::optional<cache::Key>& key, const model::Provenance& provenance,
            model::Tally& tally, model::EventSink& sink);

}  // namespace uscan::scan
