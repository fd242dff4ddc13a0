#include "report_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>

#include <cerrno>

#include "uscan/base/ascii.h"
#include "uscan/base/descriptor.h"
#include "uscan/base/fields.h"

namespace uscan::report {
namespace {

constexpr size_t kBlockSize = size_t{64} << 10;
constexpr std::string_view kBom = "\xEF\xBB\xBF";

// Appends the next block, and says whether there was one.
Result<bool> read_more(int fd, std::string& text) {
  std::string block(kBlockSize, '\0');
  for (;;) {
    if (const ssize_t size = ::read(fd, block.data(), block.size()); size >= 0) {
      text.append(block, 0, size);
      return size > 0;
    }
    if (errno != EAGAIN && errno != EINTR) return Error{errno_message(errno)};
    pollfd readable{.fd = fd, .events = POLLIN};
    ::poll(&readable, 1, -1);
  }
}

// `number` ends as that of the line with the error.
Result<> visit_stream(int fd, const LineVisitor& visit, size_t& number) {
  std::string pending;
  for (bool more = true; more;) {
    const Result<bool> read = read_more(fd, pending);
    if (!read) return read.error();
    more = *read;
    const size_t whole = more ? pending.rfind('\n') + 1 : pending.size();
    for (std::string_view rest = std::string_view(pending).substr(0, whole); !rest.empty(); ++number) {
      std::string_view line = take_field(rest, '\n');
      line = trim(line.substr(line.starts_with(kBom) ? kBom.size() : 0));
      if (line.empty()) continue;
      if (Result<> visited = visit(line, number); !visited) return visited;
    }
    pending.erase(0, whole);
    if (pending.size() > kMaxLineSize) return Error{fmt::format("a line longer than {} bytes", kMaxLineSize)};
  }
  return {};
}

}  // namespace

std::string name_of_report(const std::string& path) { return path == "-" ? "standard input" : path; }

Result<> for_each_report_line(const std::string& path, const LineVisitor& visit) {
  struct stat status {};
  const bool is_pipe = ::stat(path.c_str(), &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode));
  if (path != "-" && !is_pipe) return for_each_line(path, SIZE_MAX, visit);

  const Descriptor stream(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC));
  if (!stream) return Error{fmt::format("{}: {}", name_of_report(path), errno_message(errno))};
  size_t number = 1;
  const Result<> visited = visit_stream(stream.get(), visit, number);
  if (!visited) return Error{fmt::format("{}:{}: {}", name_of_report(path), number, visited.error().message)};
  return {};
}

}  // namespace uscan::report
