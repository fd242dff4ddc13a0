#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/cli/settings.h"

// The one definition of every flag. The parser, --help, the man page and the completions all read it.
namespace uscan::cli {

struct Flag {
  // An error says what the value should have been; the parser adds the flag's name.
  using Apply = Result<> (*)(Settings& settings, std::string_view value);

  std::string_view name;   // Without its dashes.
  std::string_view value;  // Its name in help. Empty for a switch; FILE completes as one; a|b lists the choices.
  std::string_view help;
  Apply apply;
  char letter = '\0';

  bool takes_value() const { return !value.empty(); }
  bool takes_file() const { return value == "FILE" || value == "DIR"; }
  std::vector<std::string_view> choices() const;  // Empty if the value is free.
  std::string spelling() const { return "--" + std::string(name); }
};

struct FlagGroup {
  std::string_view title;
  std::span<const Flag> flags;
};

std::span<const FlagGroup> flag_groups();
std::vector<const Flag*> all_flags();

}  // namespace uscan::cli
