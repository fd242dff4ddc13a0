#include "uscan/triage/validator.h"

#include <algorithm>
#include <unordered_map>

#include "asker.h"
#include "uscan/net/digest.h"

namespace uscan::triage {
namespace {

using model::Finding;
using model::Validation;
using model::Validity;

// With more findings than this waiting for answers, the scan waits too, so that memory stays flat.
constexpr size_t kMostHeld = 20'000;

struct Held {
  Finding finding;
  bool may_be_mispaired;
};

// All that is known of one credential. Its findings wait here until it has a validation.
struct Inquiry {
  std::shared_ptr<const Validation> validation;
  std::vector<Held> held;
};

// One value under two checks is two credentials, as is one secret with two ids. A check has one host.
std::string key_of(const Question& question) {
  std::string all = question.check->place;
  for (const auto& [name, value] : question.credential.values) all.append("\n").append(value);
  return net::sha256_hex(all);
}

Finding settled(Held held, std::shared_ptr<const Validation> validation) {
  if (held.may_be_mispaired && validation->status == Validity::inactive) {
    Validation doubted = *validation;
    doubted.status = Validity::unknown;
    doubted.reason = "refused, but it may belong with another value near it";
    validation = std::make_shared<const Validation>(std::move(doubted));
  }
  held.finding.validation = std::move(validation);
  return std::move(held.finding);
}

}  // namespace

struct Validator::State {
  State(const ValidationOptions& options, Planner plans, model::EventSink& sink, const StopFlag& stop)
      : is_dry_run(options.dry_run), planner(std::move(plans)), next(sink), asker(options, stop) {}

  // Returns the finding, unless it has to wait.
  std::optional<Finding> take(Finding finding) {
    Result<Question, Validation> question = planner.plan(finding);
    finding.surroundings = {};
    if (!question) return settled({std::move(finding), false}, std::make_shared<const Validation>(question.error()));
    Held held{std::move(finding), question->credential.may_be_mispaired};
    const std::string key = key_of(*question);

    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return held_count < kMostHeld; });
    const auto [entry, is_new] = inquiries.try_emplace(key);
    Inquiry& inquiry = entry->second;
    if (is_new) inquiry.validation = admit(*question);
    if (inquiry.validation) return settled(std::move(held), inquiry.validation);
    inquiry.held.push_back(std::move(held));
    ++held_count;
    lock.unlock();
    if (is_new)
      asker.ask(std::move(*question), [this, &inquiry](Validation answer) { release(inquiry, std::move(answer)); });
    return std::nullopt;
  }

  // Counts a new question. Returns its validation if it is not to be asked.
  std::shared_ptr<const Validation> admit(const Question& question) {
    const auto unchecked = [&](std::string reason) {
      return std::make_shared<const Validation>(question.addressed({.reason = std::move(reason)}));
    };
    if (!question.check->parts.empty() && !count_pairing(question)) {
      return unchecked("one of its parts has been tried with too many others");
    }
    ++requests[question.base.authority()];
    return is_dry_run ? unchecked("dry run") : nullptr;
  }

  bool count_pairing(const Question& question) {
    std::vector<uint32_t*> counts;
    for (const auto& [name, value] : question.credential.values)
      counts.push_back(&pairings[net::sha256_hex(question.check->issuer + '\n' + value)]);
    const auto is_used_up = [&](const uint32_t* count) { return *count >= question.check->most_pairings; };
    if (std::ranges::any_of(counts, is_used_up)) return false;
    for (uint32_t* count : counts) ++*count;
    return true;
  }

  void release(Inquiry& inquiry, Validation answer) {
    std::vector<Finding> batch;
    {
      const std::lock_guard lock(mutex);
      inquiry.validation = std::make_shared<const Validation>(std::move(answer));
      for (Held& held : std::exchange(inquiry.held, {})) batch.push_back(settled(std::move(held), inquiry.validation));
    }
    next.findings(batch);
    const std::lock_guard lock(mutex);
    held_count -= batch.size();
    changed.notify_all();
  }

  const bool is_dry_run;
  const Planner planner;
  model::EventSink& next;

  std::mutex mutex;  // Guards all below but the asker.
  std::condition_variable changed;
  std::unordered_map<std::string, Inquiry> inquiries;
  std::unordered_map<std::string, uint32_t> pairings;
  std::map<std::string, uint64_t> requests;
  size_t held_count = 0;

  Asker asker;  // Last, since its threads use the rest until it is gone.
};

Result<std::unique_ptr<Validator>> Validator::create(const ValidationOptions& options, model::EventSink& next,
                                                     const StopFlag& stop) {
  std::vector<std::string> warnings;
  Result<Planner> planner = Planner::create(options, warnings);
  if (!planner) return planner.error();
  for (const std::string& warning : warnings) next.warning(warning);
  return std::unique_ptr<Validator>(
      new Validator(std::make_unique<State>(options, std::move(*planner), next, stop), next));
}

Validator::Validator(std::unique_ptr<State> state, model::EventSink& next)
    : ForwardingSink(next), state_(std::move(state)) {}

Validator::~Validator() = default;

Validator::Needs Validator::needs() const {
  Needs needs = ForwardingSink::needs();
  needs.surroundings = true;
  return needs;
}

void Validator::findings(std::span<Finding> batch) {
  std::vector<Finding> ready;
  for (Finding& finding : batch) {
    if (finding.suppressed) {
      ready.push_back(std::move(finding));
    } else if (std::optional<Finding> done = state_->take(std::move(finding))) {
      ready.push_back(std::move(*done));
    }
  }
  if (!ready.empty()) ForwardingSink::findings(ready);
}

bool Validator::wait_for(std::chrono::duration<double> time) {
  std::unique_lock lock(state_->mutex);
  return state_->changed.wait_for(lock, time, [&] { return state_->held_count == 0; });
}

std::map<std::string, uint64_t> Validator::requests_by_host() const {
  const std::lock_guard lock(state_->mutex);
  return state_->requests;
}

}  // namespace uscan::triage
