// The password detector's lexer starts in the middle of any text. The first byte chooses the file's name, and every
// occurrence of a literal is a hit, which is more than the prefilter would give.

#include <cstdint>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "uscan/base/ascii.h"
#include "uscan/detect/password_detector.h"
#include "uscan/rules/config.h"

namespace uscan::detect {
namespace {

constexpr std::string_view kPaths[] = {"",          "a.py",        "a.yaml",       "a.sh",      ".env",
                                       "a.md",      "a.html",      "a.bat",        "a.conf",    ".pgpass",
                                       ".htpasswd", "sasl_passwd", "chap-secrets", "master.key"};

std::vector<Hit> hits_in(std::string_view text) {
  const std::span<const Literal> literals = PasswordDetector::literals();
  std::vector<Hit> hits;
  for (uint32_t at = 0; at < text.size(); ++at) {
    for (uint32_t index = 0; index < literals.size(); ++index) {
      const std::string_view literal = literals[index].text;
      if (equal_ignoring_case(text.substr(at, literal.size()), literal)) hits.push_back({at, index});
    }
  }
  return hits;
}

void find_in(std::string_view path, std::string_view text) {
  static const rules::RuleSet rules = rules::builtin_rules();
  static const PasswordDetector detector(rules);
  std::vector<Match> matches;
  detector.find({text, path}, hits_in(text), matches);
  for (const Match& match : matches) {
    if (match.match_begin > match.begin || match.begin >= match.end || match.end > text.size()) std::abort();
    if (match.secret.size() > kMaxSecretSize) std::abort();
    if (match.secret != text.substr(match.begin, match.end - match.begin)) std::abort();
  }
}

}  // namespace
}  // namespace uscan::detect

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using uscan::detect::kPaths;
  if (size == 0) return 0;
  uscan::detect::find_in(kPaths[data[0] % std::size(kPaths)], {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}
