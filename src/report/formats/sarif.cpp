#include <mutex>
#include <set>

#include "uscan/base/ascii.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/report/escape.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

constexpr std::string_view kSchema =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
constexpr std::string_view kAdvice =
    "Revoke this credential and issue a new one: deleting it does not take it out of history or of copies. "
    "If it is no secret, add uscan:allow to its line, or add the finding to the baseline.";

constexpr uint64_t kMostResultsForGithub = 25000;

struct Rating {
  std::string_view level;
  std::string_view score;  // GitHub's security-severity, within the band that has our severity's name.
};

Rating rating_of(const rules::Rule& rule) {
  constexpr std::array<Rating, 4> kRatings = {
      {{"note", "2.0"}, {"warning", "5.5"}, {"error", "8.0"}, {"error", "9.5"}}};
  return kRatings[static_cast<size_t>(rule.severity)];
}

std::string uri_of(std::string_view path) {
  static constexpr ByteSet kPlain = ByteSet::alnum_and("-._~/!");
  return (path.starts_with('/') ? "file://" : "") + percent_encoded(path, [](char c) { return kPlain.has(c); });
}

// In a SARIF message, braces make placeholders and brackets make links.
void add_message(JsonBuilder& json, std::string_view key, std::string_view text) {
  std::string literal;
  literal.reserve(text.size());
  const bool has_brackets = text.find_first_of("[]") != std::string_view::npos;
  for (const char c : text) {
    if (c == '{' || c == '}' || (c == '\\' && has_brackets)) literal += c;
    if (c == '[' || c == ']') literal += '\\';
    literal += c;
  }
  json.object(key).text("text", literal).end_object();
}

// With the region of `finding`, if one is given.
void add_locations(JsonBuilder& json, std::string_view path, const model::Finding* finding) {
  json.array("locations").object().object("physicalLocation");
  json.object("artifactLocation").text("uri", uri_of(path)).end_object();
  if (finding != nullptr && !finding->members.empty()) {
    json.object("region").number("startLine", 1).end_object();  // A member's lines are not the archive's.
  } else if (finding != nullptr) {
    json.object("region").number("startLine", finding->start.line).number("startColumn", finding->start.column);
    json.number("endLine", finding->end.line).number("endColumn", finding->end.column).end_object();
  }
  json.end_object().end_object().end_array();
}

// GitHub tells alerts apart by this hash alone. Its uploader makes one from the line in the checkout, if there is none.
void add_fingerprints(JsonBuilder& json, const Entry& entry) {
  json.object("partialFingerprints").text("uscanFingerprint/v1", entry.fingerprint);
  const bool is_line_in_checkout = entry.finding.members.empty() && entry.finding.source.empty();
  if (!is_line_in_checkout) json.text("primaryLocationLineHash", entry.fingerprint + ":1");
  json.end_object();
}

void add_rule(JsonBuilder& json, const rules::Rule& rule) {
  json.object().text("id", rule.id);
  add_message(json, "shortDescription", title_of(rule));
  add_message(json, "fullDescription", title_of(rule));
  const std::string_view revoke = issuers::listing_of(rule.id).revoke;
  add_message(json, "help", std::string(kAdvice).append(revoke.empty() ? "" : " Where to revoke it: ").append(revoke));
  if (revoke.starts_with("https://")) json.text("helpUri", revoke);
  json.object("defaultConfiguration").text("level", rating_of(rule).level).end_object();
  json.object("properties").text("security-severity", rating_of(rule).score);
  json.text("precision", name_of(rule.confidence)).array("tags");
  std::set<std::string_view> tags = {"security", "external/cwe/cwe-798"};
  tags.insert(rule.tags.begin(), rule.tags.end());
  for (const std::string_view tag : tags) json.element(tag);
  json.end_array().end_object().end_object();
}

// SARIF 2.1.0, a result a line. Errors are the notifications of the run's one invocation.
class SarifWriter final : public Writer {
 public:
  SarifWriter(const ReportOptions& options, const rules::RuleSet& rules) : options_(options), rules_(rules) {}

  Traits traits() const override { return {.release = Release::at_end, .errors_in_appendix = true}; }

  void finding(const Entry& entry, std::string& out) override {
    note_use_of(entry.rule());
    JsonBuilder json(out);
    json.object().text("ruleId", entry.rule().id).text("level", rating_of(entry.rule()).level);
    const model::Finding& finding = entry.finding;
    const bool is_member = !finding.members.empty();
    add_message(json, "message", is_member ? place_of(entry) + ": " + sentence_on(entry) : sentence_on(entry));
    add_locations(json, finding.file, &finding);
    add_fingerprints(json, entry);
    json.object("properties");
    if (is_member) {
      json.text("path", entry.path).number("line", finding.start.line).number("column", finding.start.column);
    }
    add_ratings(json, entry.finding);
    json.text("secret", entry.secret).text("secret_id", entry.secret_id);
    add_origin(json, entry.finding);
    json.end_object().end_object();
  }

  void error(const model::Location& location, const Failure& failure, std::string& out) override {
    JsonBuilder json(out);
    json.object().text("level", "error").object("descriptor").text("id", name_of(failure.reason)).end_object();
    add_message(json, "message", describe(failure));
    add_locations(json, location.path, nullptr);
    json.end_object();
  }

  void begin(const Summary& /*summary*/, std::string& out) override {
    JsonBuilder json(out);
    json.object().text("version", "2.1.0").text("$schema", kSchema).array("runs").object();
    json.object("tool").object("driver").text("name", "uscan").text("version", options_.version).array("rules");
    for (const rules::Rule& rule : rules_.rules) {
      if (used_ids_.erase(rule.id) > 0) add_rule(json, rule);  // Of the formats that share an id, the first.
    }
    json.end_array().end_object().end_object().text("columnKind", "unicodeCodePoints").array("results");
  }

  void place(const Record& record, std::string& out) override {
    if (record.in_appendix) start_notifications(out);
    out.append(std::exchange(separator_, ",\n")).append(record.text);
  }

  void end(const Summary& summary, std::string& out) override {
    start_notifications(out);
    if (summary.interrupted) {
      JsonBuilder json(out.append(separator_));
      add_message(json.object().text("level", "error"), "message", kInterruptedMessage);
      json.end_object();
    }
    out.append("\n],\"executionSuccessful\":").append(summary.complete() ? "true" : "false").append("}]}]}\n");
  }

  std::string caveat(const Counts& counts) const override {
    if (counts.findings <= kMostResultsForGithub) return {};
    return "GitHub code scanning rejects a report of over 25,000 results; use a baseline, or --shard with an upload "
           "category for each part";
  }

 private:
  void note_use_of(const rules::Rule& rule) {
    const std::lock_guard lock(used_ids_mutex_);
    used_ids_.insert(rule.id);
  }

  void start_notifications(std::string& out) {
    if (std::exchange(in_notifications_, true)) return;
    out += "\n],\"invocations\":[{\"toolExecutionNotifications\":[";
    separator_ = "\n";
  }

  const ReportOptions& options_;
  const rules::RuleSet& rules_;
  std::mutex used_ids_mutex_;
  std::set<std::string_view> used_ids_;
  std::string_view separator_ = "\n";
  bool in_notifications_ = false;
};

}  // namespace

std::unique_ptr<Writer> make_sarif_writer(const ReportOptions& options, const rules::RuleSet& rules) {
  return std::make_unique<SarifWriter>(options, rules);
}

}  // namespace uscan::report
