#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "uscan/base/unicode.h"
#include "uscan/report/json_builder.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

// Shannon entropy as gitleaks defines it: it counts code points, but divides by the length in bytes.
float entropy_of(std::string_view secret) {
  std::u32string points;
  for (std::string_view rest = secret; !rest.empty();) {
    const CodePoint point = first_code_point(rest);
    points += point.value;
    rest.remove_prefix(point.length);
  }
  std::sort(points.begin(), points.end());
  double bits = 0;
  for (auto run = points.begin(); run != points.end();) {
    const auto run_end = std::find_if(run, points.end(), [&](char32_t point) { return point != *run; });
    const double share = static_cast<double>(run_end - run) / static_cast<double>(secret.size());
    bits -= share * std::log2(share);
    run = run_end;
  }
  return static_cast<float>(bits);
}

// An RFC 3339 date in UTC. Anything else stays as it is.
std::string in_utc(const std::string& date) {
  std::tm fields{};
  const char* rest = ::strptime(date.c_str(), "%Y-%m-%dT%H:%M:%S%z", &fields);
  if (rest == nullptr || *rest != '\0') return date;
  fields.tm_sec -= static_cast<int>(fields.tm_gmtoff);
  ::timegm(&fields);  // Normalises the fields.
  std::array<char, 32> text;
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &fields)};
}

// The line that would hide this finding in a .gitleaksignore.
std::string ignore_entry_for(const Entry& entry) {
  const model::Finding& finding = entry.finding;
  return fmt::format("{}{}:{}:{}", finding.commit ? finding.commit->id + ':' : "", entry.path, entry.rule().id,
                     entry.is_whole_file() ? 0 : finding.match_line);
}

// gitleaks's end column is inclusive, and a file that is itself the finding has zeros.
void add_span(JsonBuilder& json, const Entry& entry) {
  const model::Position none{.line = 0, .column = 0};
  const model::Position& start = entry.is_whole_file() ? none : entry.finding.start;
  const model::Position& end = entry.is_whole_file() ? none : entry.finding.end;
  json.number("StartLine", start.line).number("EndLine", end.line);
  json.number("StartColumn", start.column).number("EndColumn", std::max<uint64_t>(end.column, 1) - 1);
}

// gitleaks's JSON report, a finding a line.
class GitleaksWriter final : public Writer {
 public:
  explicit GitleaksWriter(bool show_secrets) : show_secrets_(show_secrets) {}

  Traits traits() const override {
    return {.release = Release::at_end, .needs = {.match_and_line_text = show_secrets_}};
  }

  void finding(const Entry& entry, std::string& out) override {
    const model::Finding& found = entry.finding;
    const model::Commit no_commit;
    const model::Commit& commit = found.commit ? *found.commit : no_commit;
    JsonBuilder json(out);
    json.object().text("RuleID", entry.rule().id).text("Description", title_of(entry.rule()));
    add_span(json, entry);
    const std::string_view secret = entry.is_whole_file() ? std::string_view() : entry.secret;
    // The match and the commit message may hold other secrets, which nothing here could mask.
    json.text("Match", show_secrets_ && !found.match_text.empty() ? found.match_text : secret);
    json.text("Secret", secret).text("File", entry.path).text("SymlinkFile", "").text("Commit", commit.id);
    json.raw("Entropy", fmt::format("{}", entropy_of(found.secret)));
    json.text("Author", commit.author).text("Email", commit.email).text("Date", in_utc(commit.date));
    json.text("Message", show_secrets_ ? commit.message : "").array("Tags");
    for (const std::string& tag : entry.rule().tags) json.element(tag);
    json.end_array().text("Fingerprint", ignore_entry_for(entry)).end_object();
  }

  void begin(const Summary& /*summary*/, std::string& out) override { out += '['; }

  void place(const Record& record, std::string& out) override {
    out.append(std::exchange(empty_, false) ? "\n " : ",\n ").append(record.text);
  }

  void end(const Summary& /*summary*/, std::string& out) override { out += empty_ ? "]\n" : "\n]\n"; }

 private:
  bool show_secrets_;
  bool empty_ = true;
};

}  // namespace

std::unique_ptr<Writer> make_gitleaks_writer(const ReportOptions& options) {
  return std::make_unique<GitleaksWriter>(options.show_secrets);
}

}  // namespace uscan::report
