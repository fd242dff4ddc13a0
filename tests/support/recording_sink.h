#pragma once

#include <algorithm>
#include <map>
#include <mutex>

#include "uscan/model/events.h"

namespace uscan::testing {

// Keeps every event. Read it once the scan has ended.
class RecordingSink final : public model::EventSink {
 public:
  Needs needs() const override { return wanted; }

  void findings(std::span<model::Finding> batch) override {
    const std::lock_guard lock(mutex_);
    found.insert(found.end(), batch.begin(), batch.end());
  }
  void skip(const model::Location& location, SkipReason reason) override {
    const std::lock_guard lock(mutex_);
    skips.emplace(location.path, reason);
  }
  void error(const model::Location& location, const Failure& failure) override {
    const std::lock_guard lock(mutex_);
    errors.emplace(location.path, failure.reason);
  }
  void warning(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    warnings.emplace_back(message);
  }
  void progress(const model::Totals& /*totals*/, const model::QueueDepths& /*queues*/) override {}

  // One line per finding, sorted, with all that a user would see.
  std::vector<std::string> described() const {
    const auto place = [](const model::Position& at) {
      return ' ' + std::to_string(at.offset) + ':' + std::to_string(at.line) + ':' + std::to_string(at.column);
    };
    std::vector<std::string> lines;
    lines.reserve(found.size());
    for (const model::Finding& each : found) {
      lines.push_back(each.path() + place(each.start) + place(each.end) + ' ' + each.rule->id + ' ' +
                      std::string(name_of(each.confidence)) + (each.allowed_inline ? " allowed " : " ") + each.secret);
    }
    std::sort(lines.begin(), lines.end());
    return lines;
  }

  Needs wanted;
  std::vector<model::Finding> found;
  std::multimap<std::string, SkipReason> skips;
  std::multimap<std::string, ErrorReason> errors;
  std::vector<std::string> warnings;

 private:
  std::mutex mutex_;
};

}  // namespace uscan::testing
