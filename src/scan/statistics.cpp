#include "uscan/scan/statistics.h"

#include <ctime>
#include <utility>

namespace uscan::scan {
namespace {

constexpr std::array<std::string_view, 5> kStageNames = {"walk", "read", "unpack", "detect", "report"};

thread_local Statistics::Timer* innermost_timer = nullptr;

double thread_seconds() {
  timespec now{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

}  // namespace

Statistics::Timer::Timer(Statistics& statistics, Stage stage) : statistics_(statistics), stage_(stage) {
  if (!statistics.enabled_) return;
  outer_ = std::exchange(innermost_timer, this);
  started_ = thread_seconds();
}

Statistics::Timer::~Timer() {
  if (!statistics_.enabled_) return;
  const double spent = thread_seconds() - started_;
  innermost_timer = outer_;
  if (outer_ != nullptr) outer_->inner_ += spent;
  const std::lock_guard lock(statistics_.mutex_);
  statistics_.seconds_[static_cast<size_t>(stage_)] += spent - inner_;
}

void Statistics::add_rules(const detect::Scanner& scanner) {
  if (!enabled_) return;
  const std::lock_guard lock(mutex_);
  for (const detect::RuleStats& rule : scanner.stats()) {
    detect::RuleStats& sum = rules_[rule.id];
    sum.id = rule.id;
    sum.hits += rule.hits;
    sum.confirmations += rule.confirmations;
    sum.matches += rule.matches;
  }
}

Profile Statistics::profile() const {
  Profile result;
  if (!enabled_) return result;
  const std::lock_guard lock(mutex_);
  for (size_t stage = 0; stage < kStageNames.size(); ++stage) {
    result.stages.push_back({std::string(kStageNames[stage]), seconds_[stage]});
  }
  for (const auto& [id, rule] : rules_) result.rules.push_back(rule);
  return result;
}

}  // namespace uscan::scan
