#include "uscan/report/report_line.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "uscan/base/base64.h"
#include "uscan/base/unicode.h"
#include "uscan/model/hasher.h"
#include "uscan/report/wording.h"
#include "uscan/triage/context.h"

namespace uscan::report {
namespace {

using Json = nlohmann::json;

constexpr size_t kConfidenceCount = 3;
constexpr size_t kSeverityCount = 4;
constexpr size_t kErrorReasonCount = static_cast<size_t>(ErrorReason::denied) + 1;

// Typed access to one object. An absent field gives the default; the first field of a wrong type is remembered.
class Fields {
 public:
  Fields(const Json& object, std::optional<Error>& error) : object_(object), error_(error) {}

  bool has(std::string_view key) const { return find(key) != nullptr; }

  void require(std::string_view key) {
    if (!has(key) && !error_) error_ = Error{fmt::format("no \"{}\"", key)};
  }

  void refuse(std::string_view key, std::string_view wanted) {
    if (!error_) error_ = Error{fmt::format("\"{}\" is not {}", key, wanted)};
  }

  std::string text(std::string_view key) {
    const Json* value = typed(key, Json::value_t::string, "a string");
    return value != nullptr ? value->get<std::string>() : "";
  }

  uint64_t number(std::string_view key, uint64_t absent = 0) {
    const Json* value = typed(key, Json::value_t::number_unsigned, "a count");
    return value != nullptr ? value->get<uint64_t>() : absent;
  }

  std::optional<bool> boolean(std::string_view key) {
    const Json* value = typed(key, Json::value_t::boolean, "true or false");
    return value != nullptr ? std::optional(value->get<bool>()) : std::nullopt;
  }

  std::vector<std::string> texts(std::string_view key) {
    std::vector<std::string> all;
    const Json* list = typed(key, Json::value_t::array, "an array");
    if (list == nullptr) return all;
    for (const Json& element : *list) {
      if (element.is_string()) all.push_back(element.get<std::string>());
    }
    if (all.size() < list->size()) refuse(key, "an array of strings");
    return all;
  }

  std::optional<Fields> object(std::string_view key) {
    const Json* value = typed(key, Json::value_t::object, "an object");
    return value != nullptr ? std::optional(Fields(*value, error_)) : std::nullopt;
  }

  model::Digest digest(std::string_view key) {
    const std::optional<model::Digest> parsed = model::parse_digest(text(key));
    if (!parsed) refuse(key, "32 hex digits");
    return parsed.value_or(model::Digest{});
  }

  // The one of the first `count` values whose name_of() is `name`.
  template <typename Enum>
  Enum named(std::string_view key, std::string_view name, size_t count) {
    for (size_t number = 0; number < count; ++number) {
      if (name_of(Enum(number)) == name) return Enum(number);
    }
    refuse(key, "a value that this version of uscan knows");
    return Enum{};
  }

  template <typename Enum>
  Enum choice(std::string_view key, size_t count, Enum absent = {}) {
    return has(key) ? named<Enum>(key, text(key), count) : absent;
  }

 private:
  const Json* find(std::string_view key) const {
    const auto found = object_.find(key);
    return found == object_.end() || found->is_null() ? nullptr : &*found;
  }

  const Json* typed(std::string_view key, Json::value_t type, std::string_view wanted) {
    const Json* value = find(key);
    if (value == nullptr || value->type() == type) return value;
    refuse(key, wanted);
    return nullptr;
  }

  const Json& object_;
  std::optional<Error>& error_;
};

StoredLocation location_in(Fields& line) {
  line.require("path");
  StoredLocation location{line.text("path"), line.text("source"), line.text("layer"), line.text("version")};
  if (line.has("path_base64")) {
    const std::optional<std::string> exact = decode_base64(line.text("path_base64"));
    if (!exact) line.refuse("path_base64", "base64");
    location.path = exact.value_or("");
  }
  return location;
}

// `file` has U+FFFD where `path` has invalid bytes, so the two are compared by code points.
size_t file_size_in(std::string_view path, std::string_view file) {
  size_t size = 0;
  for (size_t left = count_code_points(file); left > 0 && size < path.size(); --left)
    size += first_code_point(path.substr(size)).length;
  return size < path.size() && path[size] == '!' && !file.empty() ? size : path.size();
}

void read_place(Fields& line, model::Finding& finding) {
  StoredLocation location = location_in(line);
  const size_t file_size = file_size_in(location.path, line.text("file"));
  finding.file = location.path.substr(0, file_size);
  finding.members = location.path.substr(file_size);
  finding.project_file = finding.file;
  finding.source = std::move(location.source);
  finding.layer = std::move(location.layer);
  finding.version = std::move(location.version);
  finding.start = {line.number("start"), line.number("line", 1), line.number("column", 1)};
  finding.end = {line.number("end", finding.start.offset), line.number("end_line", finding.start.line),
                 line.number("end_column", finding.start.column)};
  finding.match_line = finding.start.line;
}

void read_secret(Fields& line, model::Finding& finding) {
  const std::string mask = model::masked("");
  finding.secret = line.has("secret") ? line.text("secret") : mask;
  const bool is_whole_file = line.has("end") && finding.start.offset == finding.end.offset && finding.secret == mask;
  if (is_whole_file) finding.secret.clear();
  finding.secret_is_masked = finding.secret.ends_with(mask) && count_code_points(finding.secret) <= mask.size() + 4;
  finding.fingerprint = line.digest("fingerprint");
  finding.secret_id = line.has("secret_id") ? line.digest("secret_id") : finding.fingerprint;
}

// Release 0.1.0 wrote none. Where the project starts in a path that leads out of here is unknown, and a checkout
// below /home/test is no test.
model::Context judged_context(const model::Finding& finding) {
  const bool leads_away = finding.file.starts_with('/') || finding.file.starts_with("../");
  const size_t root_size = leads_away ? finding.file.rfind('/') + 1 : 0;
  return triage::context_of(
      {.file = finding.file, .project_file = finding.file.substr(root_size), .members = finding.members});
}

model::Validation validation_in(Fields& object) {
  object.require("status");
  return {.status = object.choice<model::Validity>("status", model::kValidityCount),
          .issuer = object.text("issuer"),
          .host = object.text("host"),
          .identity = object.text("identity"),
          .scopes = object.texts("scopes"),
          .reason = object.text("reason")};
}

FindingLine finding_in(Fields& line) {
  for (const std::string_view key : {"rule", "path", "fingerprint"}) line.require(key);
  FindingLine read{.rule = {line.text("rule"), line.text("description"),
                            line.choice("severity", kSeverityCount, rules::Severity::high)}};
  model::Finding& finding = read.finding;
  finding.is_from_report = true;
  finding.confidence = line.choice("confidence", kConfidenceCount, rules::Confidence::high);
  if (line.has("checksum")) {
    finding.checksum = line.text("checksum") == "valid" ? detect::Checksum::valid : detect::Checksum::invalid;
  }
  read_place(line, finding);
  read_secret(line, finding);
  for (const std::string& name : line.texts("encodings")) {
    const std::optional<detect::Encoding> encoding = parse_encoding(name);
    if (!encoding) line.refuse("encodings", "a list that this version of uscan knows");
    finding.encodings.push_back(encoding.value_or(detect::Encoding{}));
  }
  finding.context =
      line.has("context") ? line.choice<model::Context>("context", model::kContextCount) : judged_context(finding);
  if (std::optional<Fields> commit = line.object("commit")) {
    finding.commit = {commit->text("id"), commit->text("author"), commit->text("email"), commit->text("date")};
  }
  finding.in_head = line.boolean("in_head");
  if (std::optional<Fields> validation = line.object("validation")) {
    finding.validation = std::make_shared<const model::Validation>(validation_in(*validation));
  }
  return read;
}

SummaryLine summary_in(Fields& line) {
  line.require("status");
  SummaryLine summary{.totals = {.ring_reads = line.text("backend") == "uring",
                                 .ring_open_stat = line.text("open_stat") == "uring",
                                 .files_seen = line.number("files_seen"),
                                 .files_scanned = line.number("files_scanned"),
                                 .files_skipped = line.number("files_skipped"),
                                 .files_failed = line.number("files_failed"),
                                 .bytes_scanned = line.number("bytes_scanned"),
                                 .elapsed_ms = line.number("elapsed_ms"),
                                 .files_cached = line.number("files_cached")},
                      .suppressed = line.number("suppressed"),
                      .complete = line.text("status") == "complete",
                      .interrupted = line.text("status") == "interrupted"};
  if (std::optional<Fields> io = line.object("io")) {
    for (size_t i = 0; i < model::kIoCounterCount; ++i) summary.totals.io[i] = io->number(name_of(model::IoCounter(i)));
  }
  return summary;
}

ReportLine event_in(Fields& line) {
  const std::string type = line.has("type") ? line.text("type") : "finding";
  if (type == "finding") return finding_in(line);
  if (type == "summary") return summary_in(line);
  if (type != "skip" && type != "error") {
    // Passing over what may be a finding could make a report look clean.
    if (line.has("fingerprint")) line.refuse("type", "a value that this version of uscan knows");
    return OtherLine{};
  }
  line.require("reason");
  if (type == "skip") return SkipLine{location_in(line), line.choice<SkipReason>("reason", kSkipReasonCount)};
  return ErrorLine{location_in(line), {line.choice<ErrorReason>("reason", kErrorReasonCount), line.text("message")}};
}

}  // namespace

Result<ReportLine> parse_report_line(std::string_view text) {
  if (text.starts_with('[')) return Error{"a JSON array, as in a gitleaks report, where JSON Lines are needed"};
  const Json object = Json::parse(text, nullptr, false);
  // The parser takes a NUL for the end of its input.
  if (!object.is_object() || text.find('\0') != std::string_view::npos) return Error{"not a JSON object on one line"};
  std::optional<Error> error;
  Fields fields(object, error);
  ReportLine line = event_in(fields);
  if (error) return *error;
  return line;
}

}  // namespace uscan::report
