#pragma once

#include <memory>
#include <vector>

#include "uscan/sources/remote_target.h"
#include "uscan/sources/targets.h"

namespace uscan::sources {

// What a remote source needs whether it scans or only lists.
struct Run {
  const scan::ScanOptions& options;
  model::EventSink& sink;
  const StopFlag& stop;
};

// Whatever it cannot reach is an error event, and the rest goes on.
class RemoteSource : public Source {
 public:
  virtual void list(const TargetVisitor& visit) = 0;
};

// Each target is a repository or an owner.
std::unique_ptr<RemoteSource> make_repository_source(std::vector<RemoteTarget> targets, const Run& run,
                                                     ProjectLoader* projects);
std::unique_ptr<RemoteSource> make_image_source(std::vector<ImageTarget> targets, const Run& run);
std::unique_ptr<RemoteSource> make_bucket_source(std::vector<BucketTarget> targets, const Run& run);

}  // namespace uscan::sources
