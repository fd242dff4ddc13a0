#include "uscan/cli/target_list.h"

#include <mutex>

#include "uscan/cli/path_list.h"
#include "uscan/report/json_builder.h"
#include "uscan/sources/targets.h"

namespace uscan::cli {
namespace {

// Gathers the lines of the list. Errors go to the console, and with --events among those lines too.
class TargetList final : public model::EventSink {
 public:
  TargetList(Console& console, bool has_events) : console_(console), has_events_(has_events) {}

  void add(const sources::ListedTarget& target) {
    const std::lock_guard lock(mutex_);
    report::JsonBuilder json(lines);
    json.object().text("type", "target").text("target", target.path);
    if (target.size) json.number("size", *target.size);
    json.end_object();
    lines += '\n';
  }

  void error(const model::Location& location, const Failure& failure) override {
    const std::lock_guard lock(mutex_);
    is_complete = false;
    console_.error(location, failure);
    if (has_events_) add_event("error", location, name_of(failure.reason), failure.message);
  }

  void skip(const model::Location& location, SkipReason reason) override {
    const std::lock_guard lock(mutex_);
    if (has_events_) add_event("skip", location, name_of(reason), "");
  }

  void warning(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    console_.warning(message);
  }

  Needs needs() const override { return {}; }
  void findings(std::span<model::Finding> /*batch*/) override {}
  void progress(const model::Totals& /*totals*/, const model::QueueDepths& /*queues*/) override {}

  std::string lines;
  bool is_complete = true;

 private:
  void add_event(std::string_view type, const model::Location& location, std::string_view reason,
                 std::string_view message) {
    report::JsonBuilder json(lines);
    json.object().text("type", type).text("path", location.path).text("source", location.source).text("reason", reason);
    if (!message.empty()) json.text("message", message);
    json.end_object();
    lines += '\n';
  }

  Console& console_;
  const bool has_events_;
  std::mutex mutex_;
};

}  // namespace

Result<int> list_targets(Settings& settings, Destination& output, Console& console, const StopFlag& stop) {
  if (settings.files_from) {
    const Result<> read = read_path_list(*settings.files_from, settings.null_separated, settings.scan.paths);
    if (!read) return read.error();
  }
  TargetList list(console, settings.report.events);
  const Result<> listed = sources::list_targets(settings.scan, list, stop, std::bind_front(&TargetList::add, &list));
  if (!listed) return listed.error();
  if (stop.raised()) return kIncomplete;
  if (Result<int> written = output.write_whole(list.lines); !written) return written;
  return list.is_complete || settings.allow_incomplete ? kClean : kIncomplete;
}

}  // namespace uscan::cli
