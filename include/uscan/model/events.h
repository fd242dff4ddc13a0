#pragma once

#include <span>
#include <string_view>

#include "uscan/base/failure.h"
#include "uscan/model/finding.h"
#include "uscan/model/provenance.h"
#include "uscan/model/totals.h"

namespace uscan::model {

// Where a scan's results go. Any thread may call it at any time.
class EventSink {
 public:
  // The costly parts of a finding, which most runs never look at.
  struct Needs {
    bool excerpt = false;
    bool match_and_line_text = false;
    bool surroundings = false;
  };

  virtual ~EventSink() = default;
  virtual Needs needs() const = 0;
  // May move from them.
  virtual void findings(std::span<Finding> batch) = 0;
  virtual void skip(const Location& location, SkipReason reason) = 0;
  virtual void error(const Location& location, const Failure& failure) = 0;
  // A notice for people, which changes no result.
  virtual void warning(std::string_view message) = 0;
  virtual void progress(const Totals& totals, const QueueDepths& queues) = 0;
};

// Passes every event on. A stage between scan and report overrides those that concern it.
class ForwardingSink : public EventSink {
 public:
  explicit ForwardingSink(EventSink& next) : next_(next) {}

  Needs needs() const override { return next_.needs(); }
  void findings(std::span<Finding> batch) override { next_.findings(batch); }
  void skip(const Location& location, SkipReason reason) override { next_.skip(location, reason); }
  void error(const Location& location, const Failure& failure) override { next_.error(location, failure); }
  void warning(std::string_view message) override { next_.warning(message); }
  void progress(const Totals& totals, const QueueDepths& queues) override { next_.progress(totals, queues); }

 private:
  EventSink& next_;
};

}  // namespace uscan::model
