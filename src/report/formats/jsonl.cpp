#include "uscan/base/base64.h"
#include "uscan/base/unicode.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

JsonBuilder start_event(std::string_view type, std::string& out) {
  JsonBuilder json(out);
  json.object().text("type", type);
  return json;
}

void end_event(std::string& out) { out += "}\n"; }

void add_path(JsonBuilder& json, std::string_view path) {
  json.text("path", path);
  if (!is_valid_utf8(path)) json.text("path_base64", encode_base64(path));
}

void add_location(JsonBuilder& json, const model::Location& location) {
  add_path(json, location.path);
  if (!location.source.empty()) json.text("source", location.source);
  if (!location.layer.empty()) json.text("layer", location.layer);
  if (!location.version.empty()) json.text("version", location.version);
}

void add_counters(JsonBuilder& json, const Summary& summary) {
  const model::Totals& totals = summary.totals;
  json.text("backend", totals.ring_reads ? "uring" : "blocking");
  json.text("open_stat", totals.ring_open_stat ? "uring" : "blocking");
  json.number("files_seen", totals.files_seen).number("files_scanned", totals.files_scanned);
  json.number("files_skipped", totals.files_skipped).number("files_failed", totals.files_failed);
  json.number("files_cached", totals.files_cached).number("bytes_scanned", totals.bytes_scanned);
  json.number("findings", summary.counts.findings).number("suppressed", summary.counts.suppressed);
  json.number("errors", summary.counts.errors).number("elapsed_ms", totals.elapsed_ms);
  json.object("io");
  for (size_t i = 0; i < model::kIoCounterCount; ++i)
    json.number(name_of(static_cast<model::IoCounter>(i)), totals.io[i]);
  json.end_object();
}

class JsonlWriter final : public Writer {
 public:
  explicit JsonlWriter(const ReportOptions& options) : options_(options) {}

  void finding(const Entry& entry, std::string& out) override {
    const model::Finding& found = entry.finding;
    JsonBuilder json = start_event("finding", out);
    json.text("rule", entry.rule().id).text("description", entry.rule().description);
    add_ratings(json, found);
    add_path(json, entry.path);
    json.text("file", found.file).number("line", found.start.line).number("column", found.start.column);
    json.number("end_line", found.end.line).number("end_column", found.end.column);
    json.number("start", found.start.offset).number("end", found.end.offset);
    json.text("secret", entry.secret).text("secret_id", entry.secret_id).text("fingerprint", entry.fingerprint);
    add_origin(json, found);
    end_event(out);
  }

  void skip(const model::Location& location, SkipReason reason, std::string& out) override {
    if (!options_.events) return;
    JsonBuilder json = start_event("skip", out);
    add_location(json, location);
    json.text("reason", name_of(reason));
    end_event(out);
  }

  void error(const model::Location& location, const Failure& failure, std::string& out) override {
    if (!options_.events) return;
    JsonBuilder json = start_event("error", out);
    add_location(json, location);
    json.text("reason", name_of(failure.reason)).text("message", failure.message);
    end_event(out);
  }

  void progress(const Summary& so_far, const model::QueueDepths& queues, std::string& out) override {
    if (!options_.events || !options_.progress_events) return;
    JsonBuilder json = start_event("progress", out);
    add_counters(json, so_far);
    json.number("file_queue", queues.file_queue).number("archive_queue", queues.archive_queue);
    json.number("chunk_queue", queues.chunk_queue).number("files_in_flight", queues.files_in_flight);
    json.number("buffers_in_use", queues.buffers_in_use);
    end_event(out);
  }

  void end(const Summary& summary, std::string& out) override {
    if (!options_.events) return;
    JsonBuilder json = start_event("summary", out);
    json.text("version", options_.version);
    json.text("status", summary.status());
    add_counters(json, summary);
    json.number("distinct_secrets", summary.counts.distinct_secrets).object("contexts");
    for (size_t i = 0; i < model::kContextCount; ++i)
      json.number(name_of(model::Context(i)), summary.counts.contexts[i]);
    json.end_object();
    if (summary.counts.has_validation()) {
      json.object("validation");
      for (size_t i = 0; i < model::kValidityCount; ++i)
        json.number(name_of(model::Validity(i)), summary.counts.validities[i]);
      json.end_object();
    }
    end_event(out);
  }

 private:
  const ReportOptions& options_;
};

}  // namespace

std::unique_ptr<Writer> make_jsonl_writer(const ReportOptions& options) {
  return std::make_unique<JsonlWriter>(options);
}

}  // namespace uscan::report
