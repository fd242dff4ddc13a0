// A step of the build. `pack_issuers OUTPUT.cpp FILE.toml...` checks the files and writes what packed_issuers.h
// declares.

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <map>
#include <span>

#include "uscan/base/descriptor.h"
#include "uscan/base/text_file.h"
#include "uscan/issuers/check_reader.h"

namespace uscan::issuers {
namespace {

constexpr size_t kMaxFileSize = size_t{1} << 20;

using Index = std::map<std::string, std::string>;

// A rule may have a check for each of its formats, but only one issuer and one place to revoke.
Result<> add_rules(std::span<const std::string> rules, const std::string& listing, Index& index) {
  for (const std::string& rule : rules) {
    if (index.try_emplace(rule, listing).first->second != listing) return Error{rule + " is listed in two ways"};
  }
  return {};
}

Result<> add_file(const std::string& path, Index& index, std::string& files) {
  const Result<std::string> text = read_text_file(path, kMaxFileSize);
  if (!text) return text.error();
  const Result<IssuerFile> file = read_issuer_file(*text, path);
  if (!file) return file.error();
  for (const Check& check : file->checks) {
    if (Result<> added = add_rules(check.rules, check.issuer + '\t' + check.revoke, index); !added) return added;
  }
  for (const Revocation& one : file->revocations) {
    if (Result<> added = add_rules(one.rules, '\t' + one.revoke, index); !added) return added;
  }
  if (!file->checks.empty()) files += fmt::format("{}\f{}\f", path.substr(path.rfind('/') + 1), *text);
  return {};
}

std::string function_of(std::string_view name, std::string_view text) {
  return fmt::format("std::string_view {}() {{ return {{R\"packed({})packed\", {}}}; }}\n", name, text, text.size());
}

Result<> pack_issuers(const char* output, std::span<char*> inputs) {
  Index index;
  std::string files;
  for (const char* path : inputs) {
    if (Result<> added = add_file(path, index, files); !added) return added;
  }
  std::string lines;
  for (const auto& [rule, listing] : index) lines += fmt::format("{}\t{}\n", rule, listing);
  const std::string source = "#include <string_view>\nnamespace uscan::issuers {\n" +
                             function_of("packed_index", lines) + function_of("packed_files", files) + "}\n";
  const Descriptor file(::open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (const int failure = file ? write_all(file.get(), source) : errno; failure != 0) {
    return Error{fmt::format("{}: {}", output, errno_message(failure))};
  }
  return {};
}

}  // namespace
}  // namespace uscan::issuers

// NOLINTNEXTLINE(bugprone-exception-escape): it would only fail the build.
int main(int argc, char** argv) {
  const uscan::Result<> packed = argc < 2 ? uscan::Error{"usage: pack_issuers OUTPUT.cpp FILE.toml..."}
                                          : uscan::issuers::pack_issuers(argv[1], {argv + 2, argv + argc});
  if (!packed) static_cast<void>(uscan::write_all(STDERR_FILENO, packed.error().message + "\n"));
  return packed ? 0 : 1;
}
