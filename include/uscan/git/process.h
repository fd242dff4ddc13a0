#pragma once

#include <sys/resource.h>
#include <sys/types.h>

#include <chrono>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "uscan/base/descriptor.h"
#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"

namespace uscan::git {

// What a child may use before the kernel stops it.
struct Allowance {
  rlim_t cpu_seconds = RLIM_INFINITY;
  rlim_t memory_bytes = RLIM_INFINITY;
};

struct Command {
  std::vector<std::string> arguments;  // The first is the program's path.
  std::vector<std::string> environment;
  std::string input;
  Allowance allowance;
  std::optional<std::chrono::milliseconds> longest_silence;  // A child that writes nothing for so long is killed.
};

// A child process whose output one thread pulls. Its input is fed and its diagnostics are drained meanwhile, so no
// pipe can fill and block it. A raised stop flag ends the output, and destruction kills the child.
class Process {
 public:
  static Result<std::unique_ptr<Process>> start(Command command, const StopFlag& stop);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Up to `most` bytes, valid until the next read. Empty only at the end.
  std::string_view read(size_t most);

  // Up to the next `delimiter`, which is dropped. False if the output ends first.
  bool read_record(char delimiter, std::string& record);

  // Discards the rest of the output and waits for the child. The error is its complaint.
  Result<> finish();

  // The end of what it wrote to standard error.
  const std::string& diagnostics() const { return diagnostics_; }

  bool fell_silent() const { return fell_silent_; }

  // Also the id of its process group. 0 after finish().
  pid_t pid() const { return pid_; }

 private:
  Process(std::string input, const StopFlag& stop);
  bool refill();
  void feed();
  void collect_diagnostics();
  int reap();

  const StopFlag& stop_;
  pid_t pid_ = 0;
  Descriptor stdin_;
  Descriptor stdout_;
  Descriptor stderr_;
  std::string input_;
  size_t fed_ = 0;
  std::unique_ptr<char[]> buffer_;
  std::string_view unread_;
  std::string diagnostics_;
  std::optional<std::chrono::milliseconds> longest_silence_;
  bool fell_silent_ = false;
};

}  // namespace uscan::git
