#include "uscan/triage/context.h"

#include <algorithm>
#include <span>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::triage {
namespace {

using Words = std::span<const std::string_view>;

// All in lower case. An entry with a slash is two components in a row.
constexpr std::string_view kInstalled[] = {
    "node_modules", "bower_components", "jspm_packages",      "site-packages",      "dist-packages",
    ".pnpm-store",  ".yarn/cache",      ".m2/repository",     ".gradle/caches",     ".cargo/registry",
    ".cargo/git",   "pkg/mod",          ".nuget/packages",    ".terraform/modules", ".terraform/providers",
    "web-inf/lib",  "boot-inf/lib",     "carthage/checkouts", ".pub-cache",         "ruby/gems",
    ".eggs",        "lib/gems",         "share/gems",         "share/perl5"};
constexpr std::string_view kVendored[] = {"vendor",      "vendors",    "vendored", "_vendor",   "third_party",
                                          "third-party", "thirdparty", "3rdparty", "3rd_party", "3rd-party"};
constexpr std::string_view kTestDirectories[] = {
    "test",    "tests",       "testing",      "__tests__", "__test__",  "__mocks__", "__fixtures__", "__snapshots__",
    "mocks",   "spec",        "specs",        "testdata",  "test-data", "test_data", "fixtures",     "e2e",
    "cypress", "androidtest", "testfixtures", "selftests", "testsuite", "unittest",  "unittests",    "testcases"};
constexpr std::string_view kTestDirectoryEndings[] = {".test", ".tests", ".unittests", "-tests", "_tests", "_test"};
constexpr std::string_view kTestWords[] = {"test", "tests", "spec", "unittest"};
constexpr std::string_view kSourceExtensions[] = {"c",   "cc",    "cjs", "clj",    "cpp", "cs",   "cxx",  "dart", "erl",
                                                  "ex",  "exs",   "go",  "groovy", "h",   "java", "js",   "jsx",  "kt",
                                                  "lua", "m",     "mjs", "php",    "pl",  "ps1",  "py",   "pyc",  "rb",
                                                  "rs",  "scala", "sh",  "swift",  "ts",  "tsx",  "class"};
constexpr std::string_view kSampleDirectories[] = {"doc",      "docs",      "documentation", "example",
                                                   "examples", "_examples", "sample",        "samples",
                                                   "demo",     "demos",     "tutorial",      "tutorials"};
constexpr std::string_view kSampleWords[] = {"example", "examples", "sample", "samples"};
constexpr std::string_view kSampleExtensions[] = {"dist", "template"};
constexpr std::string_view kDocumentNames[] = {"readme", "changelog", "contributing", "tutorial"};
constexpr std::string_view kPackageRoots[] = {"com", "org", "net", "io"};

bool has(Words words, std::string_view word) { return std::ranges::find(words, word) != words.end(); }

// Archives count as directories.
std::string with_slashes(std::string path) {
  std::ranges::replace(path, '!', '/');
  return path;
}

// Such as lib/python3.11, where Python keeps its own library.
bool is_python_library(std::string_view parent, std::string_view name) {
  constexpr std::string_view kStem = "python";
  return parent.starts_with("lib") && name.size() > kStem.size() && name.starts_with(kStem) &&
         is_digit(name[kStem.size()]);
}

bool is_installed(Words directories) {
  std::string_view parent;
  for (const std::string_view name : directories) {
    const std::string pair = std::string(parent).append("/").append(name);
    if (has(kInstalled, name) || has(kInstalled, pair) || is_python_library(parent, name)) return true;
    parent = name;
  }
  return false;
}

// What follows src/main or com/example names a Java package, whatever its words.
Words before_package(Words directories) {
  for (size_t at = 1; at < directories.size(); ++at) {
    const std::string_view parent = directories[at - 1];
    const bool is_main = parent == "src" && directories[at] == "main";
    if (is_main || (has(kPackageRoots, parent) && directories[at] == "example")) return directories.first(at);
  }
  return directories;
}

bool is_test_directory(std::string_view name) {
  const auto ends_name = [&](std::string_view ending) { return name.ends_with(ending); };
  return has(kTestDirectories, name) || std::ranges::any_of(kTestDirectoryEndings, ends_name);
}

// As test runners find them: test_a.py, a_test.go, a.spec.ts, ATest.java. A settings file for a test system may hold a
// live credential, so only source code counts.
bool is_test_file(std::string_view name) {
  const size_t dot = name.rfind('.');
  if (dot == std::string_view::npos || !has(kSourceExtensions, lowered(name.substr(dot + 1)))) return false;
  const std::string_view stem = name.substr(0, dot);
  if (stem.ends_with("Test") || stem.ends_with("Tests") || stem.ends_with("Spec")) return true;
  const std::string lower = lowered(stem);
  const std::string_view last_word = std::string_view(lower).substr(lower.find_last_of("._-") + 1);
  return has(kTestWords, last_word) || lower.starts_with("test_") || lower.starts_with("conftest");
}

bool is_sample_file(std::string_view lower_name) {
  const std::vector<std::string_view> parts = split(lower_name, '.');
  if (parts.empty()) return false;
  const auto ends_like_sample = [](std::string_view part) {
    return has(kSampleWords, part.substr(part.find_last_of("_-") + 1));
  };
  return has(kDocumentNames, parts.front()) || (parts.size() > 1 && has(kSampleExtensions, parts.back())) ||
         std::ranges::any_of(parts, ends_like_sample);
}

std::vector<std::string_view> directories_of(std::string_view path) {
  return split(path.substr(0, path.rfind('/') + 1), '/');
}

}  // namespace

model::Context context_of(const model::Finding& finding) {
  const std::string path = with_slashes(finding.project_file + finding.members);
  const std::string lower = lowered(path);
  const std::vector<std::string_view> directories = directories_of(lower);
  const auto is_vendored = [](std::string_view name) { return has(kVendored, name); };
  // In lower case, "pods" is where people keep their own Kubernetes files.
  const bool is_cocoapod = has(directories_of(path), "Pods");
  if (is_installed(directories) || is_installed(directories_of(lowered(finding.file))) || is_cocoapod ||
      std::ranges::any_of(directories, is_vendored)) {
    return model::Context::dependency;
  }

  const Words telling = before_package(directories);
  const size_t name_at = path.rfind('/') + 1;
  if (std::ranges::any_of(telling, is_test_directory) || is_test_file(std::string_view(path).substr(name_at))) {
    return model::Context::test;
  }
  const auto is_sample_directory = [](std::string_view name) { return has(kSampleDirectories, name); };
  if (std::ranges::any_of(telling, is_sample_directory) || is_sample_file(std::string_view(lower).substr(name_at))) {
    return model::Context::sample;
  }
  return model::Context::main;
}

}  // namespace uscan::triage
