#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/detect/match.h"
#include "uscan/model/position.h"
#include "uscan/model/validation.h"
#include "uscan/rules/rule.h"

namespace uscan::model {

struct Commit {
  std::string id;
  std::string author;
  std::string email;
  std::string date;  // RFC 3339
  std::string message;
};

// The secret's first line, clipped, with every secret on it masked. Not yet made printable.
struct Excerpt {
  std::string before;
  std::string after;
};

// The text on each side of a secret, unmasked, where the other parts of its credential may stand. Never reported.
struct Surroundings {
  std::string before;
  std::string after;
};

// The first half of a SHA-256 or HMAC-SHA-256.
using Digest = std::array<char, 16>;

// Whose code a finding stands in, and what that code is for.
enum class Context : uint8_t { main, test, sample, dependency };
inline constexpr size_t kContextCount = 4;

struct Finding {
  const rules::Rule* rule = nullptr;
  rules::Confidence confidence = rules::Confidence::high;
  detect::Checksum checksum = detect::Checksum::none;
  std::string file;          // On disk, as reported.
  std::string project_file;  // The same file, from its project root.
  std::string members;       // "" or "!a.jar!b.txt". Appended to either, it gives a path.
  Position start;
  Position end;
  uint64_t match_line = 1;  // Where the rule's whole match starts, which is what .gitleaksignore names.
  std::string secret;       // Unmasked. Empty when the file itself is the finding.
  std::vector<detect::Encoding> encodings;
  std::string source;  // These three as in Provenance.
  std::string layer;
  std::string version;
  std::optional<Commit> commit;
  std::optional<bool> in_head;  // In history: whether HEAD still has the secret at this path.
  bool allowed_inline = false;  // An inline marker covers it.
  // Filled only where EventSink::needs() asks.
  Excerpt excerpt;
  std::string match_text;
  std::string line_text;
  Surroundings surroundings;

  // A finding that is read from a report has its hashes and its context already, and seldom its secret.
  bool is_from_report = false;
  bool secret_is_masked = false;

  // Filled by triage.
  Digest secret_id{};
  Digest fingerprint{};
  Context context = Context::main;
  bool suppressed = false;
  std::shared_ptr<const Validation> validation;  // Only with --validate.

  std::string path() const { return file + members; }
};

// "********", after the first 4 characters if the secret has 16 or more.
std::string masked(std::string_view secret);

// The spelling used in output.
std::string_view name_of(Context context);
std::optional<Context> parse_context(std::string_view name);

}  // namespace uscan::model
