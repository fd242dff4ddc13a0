#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace uscan::detect::passwords {

// What a value without quotes means in a file.
enum class Syntax : uint8_t {
  code,     // An expression.
  config,   // Text. Shell scripts count as this.
  prose,    // Text, if it stands in a snippet; else a sentence.
  unknown,  // Either.
};

enum class Purpose : uint8_t { live, test, sample, translation };

// What a path says about a file.
struct FileKind {
  std::string_view name;
  std::string_view extension;
  Syntax syntax = Syntax::unknown;
  bool is_settings = false;    // Lines of NAME=VALUE with no shell to split them: .env, .properties, .ini.
  bool may_be_script = false;  // Commands or the settings of a service, or a guide to them.
  bool is_lock = false;        // Names of packages, with their digests.

  // Ignores case.
  bool has_extension(std::initializer_list<std::string_view> extensions) const;
};

FileKind kind_of_file(std::string_view path);
Purpose purpose_of_file(std::string_view path);

}  // namespace uscan::detect::passwords
