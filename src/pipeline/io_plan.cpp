#include "uscan/pipeline/io_plan.h"

#include <fmt/core.h>

#include <cerrno>

namespace uscan::pipeline {
namespace {

using fs::IoChoice;

Error no_ring(std::string_view flag, int error) {
  const std::string cause = error != 0 ? errno_message(error) : "this kernel's has no read operation";
  const std::string_view cure = error == EPERM
                                    ? "allow it in the container's seccomp profile and in kernel.io_uring_disabled"
                                    : "run uscan --doctor to see why";
  return {fmt::format("{0}=uring: io_uring is not available ({1}); {2}, or use {0}=auto", flag, cause, cure)};
}

IoPlan plan_blocking(const scan::ScanOptions& options) {
  IoPlan plan;
  const auto note = [&](bool is_given, std::string_view flag) {
    if (is_given)
      plan.warnings.push_back(fmt::format("{} needs io_uring, which is not in use; going on without it", flag));
  };
  note(options.registered_buffers, "--registered-buffers");
  note(options.sqpoll, "--sqpoll");
  note(options.io_timeout_seconds.has_value(), "--io-timeout");
  return plan;
}

}  // namespace

Result<IoPlan> plan_io(const scan::ScanOptions& options, const scan::Tuning& tuning, const fs::Capabilities& kernel) {
  const bool has_policy = options.resolve != fs::Resolve::unrestricted;
  if (has_policy && !kernel.openat2) {
    return Error{"--resolve needs the openat2 system call (Linux 5.6), which is missing or denied here"};
  }
  if (options.backend == IoChoice::blocking) {
    if (options.open_stat == IoChoice::uring) return Error{"--open-stat=uring cannot go with --backend=blocking"};
    return plan_blocking(options);
  }
  if (!kernel.ring_read) {
    if (options.backend == IoChoice::uring) return no_ring("--backend", kernel.ring_errno);
    if (options.open_stat == IoChoice::uring) return no_ring("--open-stat", kernel.ring_errno);
    return plan_blocking(options);
  }

  const bool can_open_and_stat = kernel.ring_statx && (kernel.ring_openat2 || (kernel.ring_openat && !has_policy));
  if (options.open_stat == IoChoice::uring && !can_open_and_stat) {
    return Error{"--open-stat=uring: this kernel's io_uring cannot open and stat; use --open-stat=auto"};
  }
  IoPlan plan{.use_rings = true,
              .ring = {.entries = tuning.ring_entries, .openat2 = kernel.ring_openat2, .sqpoll = options.sqpoll},
              .reader = {.depth = tuning.io_depth,
                         .open_stat = can_open_and_stat && options.open_stat != IoChoice::blocking,
                         .may_fall_back = options.open_stat != IoChoice::uring,
                         .close = kernel.ring_close}};
  if (!options.io_timeout_seconds) return plan;
  if (kernel.ring_link_timeout) {
    const std::chrono::duration<double> timeout(*options.io_timeout_seconds);
    plan.ring.timeout = std::chrono::ceil<std::chrono::nanoseconds>(timeout);
    plan.reader.timeouts = true;
  } else {
    plan.warnings.emplace_back("--io-timeout needs linked timeouts, which this kernel lacks; going on without it");
  }
  return plan;
}

}  // namespace uscan::pipeline
