#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <string>

#include "uscan/base/result.h"
#include "uscan/base/stop_flag.h"
#include "uscan/model/events.h"
#include "uscan/triage/options.h"

namespace uscan::triage {

// --validate. Stands after Triage, and gives each finding that is not suppressed its validation. A finding that needs
// an answer is held, and passed on later by one of the validator's own threads.
class Validator final : public model::ForwardingSink {
 public:
  // Sends nothing yet. An error names the flag at fault. `next` and `stop` must outlive the result.
  static Result<std::unique_ptr<Validator>> create(const ValidationOptions& options, model::EventSink& next,
                                                   const StopFlag& stop);
  // Asks nothing more, and passes on what is still held as unknown.
  ~Validator() override;

  Needs needs() const override;
  void findings(std::span<model::Finding> batch) override;

  // Whether every finding has been passed on by then. After a stop that takes only a moment.
  bool wait_for(std::chrono::duration<double> time);

  // For each host, the requests that were made or, in a dry run, would have been.
  std::map<std::string, uint64_t> requests_by_host() const;

 private:
  struct State;
  Validator(std::unique_ptr<State> state, model::EventSink& next);

  std::unique_ptr<State> state_;
};

}  // namespace uscan::triage
