#pragma once

#include <mutex>

#include "uscan/cache/cache.h"
#include "uscan/model/tally.h"

// The cache for wholes that hold many files: a layer, a repository.
namespace uscan::sources {

// Passes on the events of one whole, and notes whether it is clean.
class CleanWatch final : public model::ForwardingSink {
 public:
  using ForwardingSink::ForwardingSink;

  void findings(std::span<model::Finding> batch) override;
  void skip(const model::Location& location, SkipReason reason) override;
  void error(const model::Location& location, const Failure& failure) override;
  void warning(std::string_view message) override;

  void spoil();
  bool last_skipped(std::string_view path);

  // Does nothing unless it was clean. The counts are of its files, and members of archives are none.
  void remember(cache::Cache& cache, const cache::Key& key, uint64_t scanned, uint64_t skipped);

 private:
  std::mutex mutex_;
  bool is_clean_ = true;
  std::vector<cache::Skip> skips_;
};

// Counts and reports what the scan of a remembered whole did. `place` lacks only the path.
void replay(const cache::Memory& memory, model::Location place, model::Tally& tally, model::EventSink& sink);

}  // namespace uscan::sources
