#include "uscan/scan/cpu_pinner.h"

#include <sched.h>

#include <cerrno>

#include "uscan/base/result.h"

namespace uscan::scan {

CpuPinner::CpuPinner(bool enabled, model::EventSink& sink) : sink_(sink) {
  if (!enabled) return;
  cpu_set_t allowed{};
  if (::sched_getaffinity(0, sizeof allowed, &allowed) != 0) warn_once(errno);
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &allowed)) cpus_.push_back(cpu);
  }
}

void CpuPinner::pin_this_thread() {
  if (cpus_.empty()) return;
  const int cpu = cpus_[turn_++ % cpus_.size()];
  cpu_set_t only{};
  CPU_SET(cpu, &only);
  if (::sched_setaffinity(0, sizeof only, &only) != 0) warn_once(errno);
}

void CpuPinner::warn_once(int error) {
  if (warned_.exchange(true)) return;
  sink_.warning("--pin-threads was refused (" + errno_message(error) + "); going on without it");
}

}  // namespace uscan::scan
