#pragma once

#include <string>
#include <vector>

#include "support/fixtures.h"
#include "uscan/rules/config.h"

namespace uscan::testing {

// Makes versions of a text in which edits create and destroy secrets in every way: by adding one, by joining or
// splitting a token, and by giving a value its name, close by or almost 8 KiB away.
class RandomEdits {
 public:
  explicit RandomEdits(uint64_t seed) : random_(seed) {}

  // The built-in rules, and one whose keyword may be far from its value.
  static rules::RuleSet rules() {
    rules::RuleSet set = rules::builtin_rules();
    set.rules.push_back({.id = "far", .regex = "FAR[0-9]{12}", .keywords = {"beacon"}});
    return set;
  }

  std::string first_version(size_t size) {
    std::string text;
    while (text.size() < size) text += random_.below(400) == 0 ? bait() : filler();
    return text;
  }

  // Replaces `size` bytes at `at`.
  struct Edit {
    size_t at;
    size_t size;
    std::string added;
  };

  Edit edit_of(const std::string& text) {
    const size_t anywhere = random_.below(4) == 0 ? random_.below(2) * text.size() : random_.below(text.size() + 1);
    const auto next = [&](std::string_view mark) { return std::min(text.find(mark, anywhere), text.size()); };
    const size_t distance = 7000 + random_.below(1400);
    switch (random_.below(9)) {
      case 0:
        return {next("<cut>"), 5, ""};
      case 1:
        return {next("ghp_"), 1, "<cut>"};
      case 2:
        return {next("colour = "), 6, "password"};
      case 3:
        return {next("FAR") - std::min(next("FAR"), distance), 0, " beacon "};
      case 4:
        return {std::min(next("FAR") + distance, text.size()), 0, " beacon "};
      case 5:
        return {next("beacon"), 6, ""};
      case 6:
        return {anywhere, random_.below(3000), ""};
      case 7:
        return {next(" #\n"), 2, " # uscan:allow"};
      default:
        return {anywhere, 0, "\n" + bait()};
    }
  }

  Random& random() { return random_; }

 private:
  std::string filler() { return random_.text(random_.below(80), "abcdefghij      ") + "\n"; }

  std::string bait() {
    switch (random_.below(5)) {
      case 0:
        return random_.github_token().insert(1 + random_.below(30), "<cut>") + "\n";
      case 1:
        return "colour = \"" + random_.password() + "\"\n";
      case 2:
        return "FAR" + random_.text(12, "0123456789") + "\n";
      case 3:
        return random_.private_key() + "\n";
      default:
        return random_.github_token() + " #\n";
    }
  }

  Random random_;
};

}  // namespace uscan::testing
