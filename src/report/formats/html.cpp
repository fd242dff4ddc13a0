#include <map>

#include "uscan/base/fields.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/report/escape.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {

// Made from page/ by the build: the page before and after its data.
std::string_view page_start();
std::string_view page_end();

namespace {

// Only "<" can end a script element or open a comment in it. JSON has it nowhere but in strings, which may escape it.
void append_for_script(std::string_view json, std::string& out) {
  for (size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
    out.append(json.substr(0, at)).append("\\u003c");
    json.remove_prefix(at + 1);
  }
  out += json;
}

std::string gap_record(std::string_view type, const model::Location& location, std::string_view reason,
                       std::string_view message) {
  std::string record;
  JsonBuilder json(record);
  json.object().text("type", type).text("reason", reason);
  if (!message.empty()) json.text("message", message);
  if (!location.source.empty()) json.text("source", location.source);
  if (!location.layer.empty()) json.text("layer", location.layer);
  if (!location.version.empty()) json.text("version", location.version);
  json.end_object();
  return record;
}

// The page, with the events as JSON for page/data.js to read:
//
//   {"records":[PATH,RULE,FINDING,FINDING,PATH,SKIP...],"summary":{...}}
//
// Most of a large report would else be repeats. So a path holds for the records after it, a rule is written before its
// first finding, and a finding is an array that starts with the number of its rule. Until it is placed, a finding's
// record is its rule, a line end, and the rest of that array.
class HtmlWriter final : public Writer {
 public:
  explicit HtmlWriter(const ReportOptions& options) : options_(options) {}

  Traits traits() const override { return {.release = Release::at_end, .needs = {.excerpt = true}}; }

  void finding(const Entry& entry, std::string& out) override {
    const model::Finding& found = entry.finding;
    const rules::Rule& rule = entry.rule();
    JsonBuilder head(out);
    head.object().text("type", "rule").text("id", rule.id).text("title", title_of(rule));
    head.text("severity", name_of(rule.severity)).text("revoke", issuers::listing_of(rule.id).revoke).end_object();
    JsonBuilder json(out += '\n');
    json.element(name_of(found.confidence));
    json.number({}, found.start.line).number({}, found.start.column);
    if (entry.is_whole_file()) {
      json.raw({}, "null");
    } else {
      json.element(entry.secret);
    }
    json.element(entry.secret_id).element(entry.fingerprint);
    json.element(shown(found.excerpt.before)).element(shown(found.excerpt.after)).object();
    if (found.checksum != detect::Checksum::none) json.text("checksum", checksum_name(found.checksum));
    add_origin(json, found);
    json.end_object().end_array();
  }

  void skip(const model::Location& location, SkipReason reason, std::string& out) override {
    out += gap_record("skip", location, name_of(reason), "");
  }

  void error(const model::Location& location, const Failure& failure, std::string& out) override {
    out += gap_record("error", location, name_of(failure.reason), failure.message);
  }

  void begin(const Summary& /*summary*/, std::string& out) override {
    out.append(page_start()).append(R"({"records":[)");
  }

  void place(const Record& record, std::string& out) override {
    out += path_ ? ",\n" : "\n";
    if (path_ != record.path) {
      path_ = record.path;
      std::string quoted;
      append_json_string(quoted, record.path);
      append_for_script(quoted + ",\n", out);
    }
    std::string_view rest = record.text;
    if (rest.find('\n') != std::string_view::npos) {
      const auto [rule, is_new] = rule_numbers_.try_emplace(std::string(take_field(rest, '\n')), rule_numbers_.size());
      if (is_new) append_for_script(rule->first + ",\n", out);
      out.append("[").append(std::to_string(rule->second)) += ',';
    }
    append_for_script(rest, out);
  }

  void end(const Summary& summary, std::string& out) override {
    std::string data = "\n],";
    JsonBuilder json(data);
    json.object("summary").text("version", options_.version).text("status", summary.status());
    json.raw("knows_totals", options_.knows_totals ? "true" : "false");
    json.raw("shows_secrets", options_.show_secrets ? "true" : "false");
    json.number("files_scanned", summary.totals.files_scanned).number("bytes_scanned", summary.totals.bytes_scanned);
    json.number("suppressed", summary.counts.suppressed).end_object().end_object();
    append_for_script(data, out);
    out += page_end();
  }

 private:
  std::string shown(const std::string& text) const { return options_.show_secrets ? text : without_random_words(text); }

  const ReportOptions& options_;
  std::map<std::string, size_t> rule_numbers_;
  std::optional<std::string> path_;
};

}  // namespace

std::unique_ptr<Writer> make_html_writer(const ReportOptions& options) { return std::make_unique<HtmlWriter>(options); }

}  // namespace uscan::report
