#pragma once

#include <memory>
#include <span>

#include "uscan/base/stop_flag.h"
#include "uscan/git/object.h"
#include "uscan/git/pack.h"

// The two ways to read packed objects. In both, a failure with the reason `read` is no fault of the pack.
namespace uscan::git {

// Reads objects one at a time, in any order, and keeps the latest as bases for the next. One per thread.
class PackReader {
 public:
  explicit PackReader(const StopFlag& stop);
  ~PackReader();

  // Calls `visit`, or fails.
  Result<void, Failure> read(const PackPlace& place, const std::function<void(const Object&)>& visit);

 private:
  class State;
  std::unique_ptr<State> state_;
};

// Visits each of `places` once, unless the scan is stopped, and a base before what derives from it. Every entry that is
// needed is inflated once.
class DeltaWalk {
 public:
  // The visitors promise not to read a blob that is larger than `largest_blob`.
  DeltaWalk(std::span<const PackPlace> places, uint64_t largest_blob, const StopFlag& stop);
  ~DeltaWalk();

  // More would take longer to start than the work takes. May be 0.
  size_t worthwhile_threads() const;

  // Any number of threads call this, and share the work.
  void run(const NotingVisitor& visit);

  struct Shared;

 private:
  std::unique_ptr<Shared> shared_;
};

}  // namespace uscan::git
