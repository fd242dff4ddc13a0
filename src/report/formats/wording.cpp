#include "uscan/report/wording.h"

#include <fmt/core.h>

#include "uscan/base/ascii.h"

namespace uscan::report {
namespace {

constexpr std::array<std::string_view, 6> kEncodingNames = {"utf-16", "utf-32", "base64", "hex", "percent", "escape"};

// Names change between letters and digits, or to a capital, about once in six characters; keys and encodings do so
// about once in two.
bool looks_random(std::string_view word) {
  constexpr size_t kLeastSize = 12;
  size_t changes = 0;
  for (size_t i = 1; i < word.size(); ++i) {
    changes += is_digit(word[i - 1]) != is_digit(word[i]) || (is_lower(word[i - 1]) && is_upper(word[i])) ? 1 : 0;
  }
  return word.size() >= kLeastSize && 4 * changes >= word.size();
}

void add_validation(JsonBuilder& json, const model::Validation& validation) {
  json.object("validation").text("status", name_of(validation.status));
  if (!validation.issuer.empty()) json.text("issuer", validation.issuer);
  if (!validation.host.empty()) json.text("host", validation.host);
  if (!validation.identity.empty()) json.text("identity", validation.identity);
  if (!validation.scopes.empty()) {
    json.array("scopes");
    for (const std::string& scope : validation.scopes) json.element(scope);
    json.end_array();
  }
  if (!validation.reason.empty()) json.text("reason", validation.reason);
  json.end_object();
}

}  // namespace

std::string_view checksum_name(detect::Checksum checksum) {
  return checksum == detect::Checksum::valid ? "valid" : "invalid";
}

std::string_view encoding_name(detect::Encoding encoding) { return kEncodingNames[static_cast<size_t>(encoding)]; }

std::optional<detect::Encoding> parse_encoding(std::string_view name) {
  for (size_t number = 0; number < kEncodingNames.size(); ++number) {
    if (kEncodingNames[number] == name) return detect::Encoding(number);
  }
  return std::nullopt;
}

std::string_view title_of(const rules::Rule& rule) { return rule.description.empty() ? rule.id : rule.description; }

std::string place_of(const Entry& entry) {
  if (entry.is_whole_file()) return entry.path;
  return fmt::format("{}:{}:{}", entry.path, entry.finding.start.line, entry.finding.start.column);
}

std::string describe(const model::Validation& validation) {
  std::string text(name_of(validation.status));
  if (!validation.host.empty()) text += " at " + validation.host;
  if (!validation.identity.empty()) text += " as " + validation.identity;
  std::string scopes;
  for (const std::string& scope : validation.scopes) scopes += (scopes.empty() ? "" : ", ") + scope;
  if (!scopes.empty()) text += " (" + scopes + ")";
  if (!validation.reason.empty()) text += ": " + validation.reason;
  return text;
}

std::vector<std::string> notes_on(const model::Finding& finding) {
  constexpr size_t kShortCommitId = 12;
  std::vector<std::string> notes;
  if (finding.validation) notes.push_back(describe(*finding.validation));
  if (finding.confidence != rules::Confidence::high) {
    notes.push_back(fmt::format("{} confidence{}", name_of(finding.confidence),
                                finding.checksum == detect::Checksum::invalid ? ": its checksum is wrong" : ""));
  }
  if (finding.context != model::Context::main) notes.push_back(fmt::format("context: {}", name_of(finding.context)));
  std::string layers;
  for (const detect::Encoding encoding : finding.encodings)
    layers.append(layers.empty() ? "decoded from " : ", then ").append(encoding_name(encoding));
  if (!layers.empty()) notes.push_back(std::move(layers));
  if (const std::optional<model::Commit>& commit = finding.commit) {
    notes.push_back(fmt::format("commit {} by {} <{}>, {}", commit->id.substr(0, kShortCommitId), commit->author,
                                commit->email, commit->date));
  }
  if (finding.in_head) notes.emplace_back(*finding.in_head ? "still in HEAD" : "not in HEAD");
  if (!finding.source.empty() && finding.source != ".") notes.push_back("in " + finding.source);
  if (!finding.layer.empty()) notes.push_back("layer " + finding.layer);
  if (!finding.version.empty()) notes.push_back("version " + finding.version);
  return notes;
}

std::string without_random_words(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const size_t word_size = std::find_if_not(text.begin(), text.end(), is_alnum) - text.begin();
    const std::string_view piece = text.substr(0, std::max<size_t>(word_size, 1));
    safe += looks_random(piece) ? model::masked("") : std::string(piece);
    text.remove_prefix(piece.size());
  }
  return safe;
}

std::string sentence_on(const Entry& entry) {
  std::string sentence(title_of(entry.rule()));
  if (!entry.is_whole_file()) sentence.append(": ").append(entry.secret);
  for (const std::string& note : notes_on(entry.finding)) sentence.append("; ").append(note);
  return sentence;
}

std::string describe(const Failure& failure) {
  return fmt::format("cannot scan ({}): {}", name_of(failure.reason), failure.message);
}

void add_ratings(JsonBuilder& json, const model::Finding& finding) {
  json.text("severity", name_of(finding.rule->severity)).text("confidence", name_of(finding.confidence));
  if (finding.checksum != detect::Checksum::none) json.text("checksum", checksum_name(finding.checksum));
}

void add_origin(JsonBuilder& json, const model::Finding& finding) {
  json.array("encodings");
  for (const detect::Encoding encoding : finding.encodings) json.element(encoding_name(encoding));
  json.end_array().text("context", name_of(finding.context));
  if (!finding.source.empty()) json.text("source", finding.source);
  if (!finding.layer.empty()) json.text("layer", finding.layer);
  if (!finding.version.empty()) json.text("version", finding.version);
  if (const std::optional<model::Commit>& commit = finding.commit) {
    json.object("commit").text("id", commit->id).text("author", commit->author).text("email", commit->email);
    json.text("date", commit->date).end_object();
  }
  if (finding.in_head) json.raw("in_head", *finding.in_head ? "true" : "false");
  if (finding.validation) add_validation(json, *finding.validation);
}

}  // namespace uscan::report
