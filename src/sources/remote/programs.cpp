#include "remote/programs.h"

#include <unistd.h>

#include "uscan/base/fields.h"
#include "uscan/git/process.h"
#include "uscan/net/environment.h"

namespace uscan::sources {
namespace {

constexpr size_t kLongestOutput = size_t{1} << 20;
constexpr std::chrono::minutes kTimeToAnswer{2};  // Someone may have to unlock a key ring.

// A relative entry could name a file of the scanned tree.
std::optional<std::string> locate(const std::string& name) {
  if (name.find('/') != std::string::npos) return name;
  const std::string directories = net::first_variable({"PATH"});
  for (const std::string_view directory : split(directories, ':')) {
    std::string program = std::string(directory) + '/' + name;
    if (directory.starts_with('/') && ::access(program.c_str(), X_OK) == 0) return program;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> inherited_environment() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) variables.emplace_back(*variable);
  return variables;
}

Result<std::string> run_helper(std::vector<std::string> arguments, std::string input, const StopFlag& stop) {
  const std::optional<std::string> program = locate(arguments.front());
  if (!program) return Error{arguments.front() + " is not on PATH"};
  arguments.front() = *program;
  const auto process = git::Process::start({.arguments = std::move(arguments),
                                            .environment = inherited_environment(),
                                            .input = std::move(input),
                                            .longest_silence = kTimeToAnswer},
                                           stop);
  if (!process) return process.error();
  std::string output;
  while (output.size() < kLongestOutput) {
    const std::string_view piece = (*process)->read(kLongestOutput);
    if (piece.empty()) break;
    output += piece;
  }
  return output;
}

}  // namespace uscan::sources
