#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "uscan/detect/engine.h"

namespace uscan::scan {

enum class Stage : uint8_t { walk, read, unpack, detect, report };

struct StageTime {
  std::string stage;
  double seconds = 0;  // Of CPU, summed over threads.
};

struct Profile {
  std::vector<StageTime> stages;
  std::vector<detect::RuleStats> rules;
};

// What --stats prints, gathered from every thread. Costs nothing unless enabled.
class Statistics {
 public:
  explicit Statistics(bool enabled) : enabled_(enabled) {}

  // Charges this thread's CPU time to a stage while it lives, less that of the timers made meanwhile.
  class Timer {
   public:
    Timer(Statistics& statistics, Stage stage);
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer();

   private:
    Statistics& statistics_;
    Stage stage_;
    Timer* outer_ = nullptr;
    double started_ = 0;
    double inner_ = 0;
  };

  void add_rules(const detect::Scanner& scanner);
  Profile profile() const;  // Empty unless enabled.

 private:
  const bool enabled_;
  mutable std::mutex mutex_;
  std::array<double, 5> seconds_{};
  std::map<std::string, detect::RuleStats> rules_;
};

}  // namespace uscan::scan
