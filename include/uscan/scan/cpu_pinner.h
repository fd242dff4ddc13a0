#pragma once

#include <atomic>
#include <vector>

#include "uscan/model/events.h"

namespace uscan::scan {

// --pin-threads: deals out, in turn, the CPUs that the process was allowed at its start.
class CpuPinner {
 public:
  CpuPinner(bool enabled, model::EventSink& sink);

  void pin_this_thread();

 private:
  void warn_once(int error);

  model::EventSink& sink_;
  std::vector<int> cpus_;
  std::atomic<size_t> turn_{0};
  std::atomic<bool> warned_{false};
};

}  // namespace uscan::scan
