#include "file_kind.h"

#include <algorithm>
#include <cstring>

#include "knowledge.h"
#include "uscan/base/fields.h"

namespace uscan::detect::passwords {
namespace {

std::string_view extension_of(std::string_view name) { return name.substr(name.rfind('.') + 1); }

// The file and the two directories above it, as in locales/de/login.json.
std::string_view last_components(std::string_view path) {
  size_t begin = path.size();
  for (int slashes = 0; begin > 0 && slashes < 3; --begin) slashes += path[begin - 1] == '/' ? 1 : 0;
  return path.substr(begin);
}

// The part after the last directory or archive, less the suffix of a compression.
std::string_view file_name_of(std::string_view path) {
  std::string_view name = path;
  for (const char separator : {'/', '!'}) {
    const void* last = name.empty() ? nullptr : ::memrchr(name.data(), separator, name.size());
    if (last != nullptr) name = {static_cast<const char*>(last) + 1, name.end()};
  }
  return ends_with_any(name, kCompressionEndings) ? name.substr(0, name.rfind('.')) : name;
}

// language-service/ holds none, and wherever a .env file stands it holds settings.
bool is_translation(std::string_view path) {
  const std::string_view name = file_name_of(path);
  const std::string_view extension = extension_of(name);
  if (contains(name, ".env")) return false;
  std::string_view directories = last_components(path);
  directories = directories.substr(0, directories.rfind('/') + 1);
  while (!directories.empty()) {
    if (kTranslationNames.has(take_field(directories, '/'))) return true;
  }
  const bool has_extension = extension.size() < name.size();
  const std::string_view first_word = name.substr(0, name.find_first_of("._-"));
  return has_extension && (kTranslationExtensions.has(extension) || kTranslationNames.has(first_word) ||
                           equal_ignoring_case(first_word, "messages"));
}

}  // namespace

bool FileKind::has_extension(std::initializer_list<std::string_view> extensions) const {
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](auto each) { return equal_ignoring_case(extension, each); });
}

FileKind kind_of_file(std::string_view path) {
  FileKind file;
  file.name = file_name_of(path);
  file.extension = extension_of(file.name);
  if (file.extension.size() < file.name.size() && kTemplateSuffixes.has(file.extension)) {
    file.extension = extension_of(file.name.substr(0, file.name.size() - file.extension.size() - 1));
  }
  file.is_lock = ends_with_any(file.name, kLockEndings);
  if (kCodeExtensions.has(file.extension)) {
    file.syntax = Syntax::code;
    file.may_be_script = kScriptExtensions.has(file.extension);
    return file;
  }
  file.is_settings = kSettingsExtensions.has(file.extension) || starts_with(file.name, ".env.");
  if (file.is_settings || kConfigExtensions.has(file.extension) || starts_with(file.name, "dockerfile")) {
    file.syntax = Syntax::config;
  } else if (kProseExtensions.has(file.extension)) {
    file.syntax = Syntax::prose;
  }
  const bool is_command = file.extension == file.name && has_word(last_components(path), kCommandWords);
  file.may_be_script = !file.is_lock && (file.syntax == Syntax::config || kScriptExtensions.has(file.extension) ||
                                         is_command || file.name.ends_with("_history"));
  return file;
}

Purpose purpose_of_file(std::string_view path) {
  const std::string_view extension = extension_of(file_name_of(path));
  if (is_translation(path)) return Purpose::translation;
  if (has_word(path, kTestWords)) return Purpose::test;
  const bool is_template = extension == "dist" || extension == "template";
  return is_template || kProseExtensions.has(extension) || has_word(path, kSampleWords) ? Purpose::sample
                                                                                        : Purpose::live;
}

}  // namespace uscan::detect::passwords
