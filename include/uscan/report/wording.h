#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/report/json_builder.h"
#include "uscan/report/writer.h"

// What several formats say in the same words. Nothing here is escaped but the JSON.
namespace uscan::report {

inline constexpr std::string_view kInterruptedMessage = "The scan was interrupted.";

// The spelling used in output.
std::string_view checksum_name(detect::Checksum checksum);
std::string_view encoding_name(detect::Encoding encoding);
std::optional<detect::Encoding> parse_encoding(std::string_view name);

// The description, or the id of a rule that has none.
std::string_view title_of(const rules::Rule& rule);

// "path:line:column", or the path alone when the file itself is the finding.
std::string place_of(const Entry& entry);

// Such as "active at api.github.com as octo-ci (repo, gist)".
std::string describe(const model::Validation& validation);

// What a person should know beyond rule and place, a phrase each: validation, doubts, context, encodings, commit and
// source.
std::vector<std::string> notes_on(const model::Finding& finding);

// Beside a secret there may be one that no enabled rule knows, or this one in another encoding.
std::string without_random_words(std::string_view text);

// The title, the secret as shown and the notes, in one sentence.
std::string sentence_on(const Entry& entry);

// "cannot scan (reason): message"
std::string describe(const Failure& failure);

// "severity", "confidence" and, where there is one, "checksum".
void add_ratings(JsonBuilder& json, const model::Finding& finding);

// "encodings", "context" and, where they are known, "source", "layer", "version", "commit", "in_head" and "validation".
void add_origin(JsonBuilder& json, const model::Finding& finding);

}  // namespace uscan::report
