#include "uscan/git/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "uscan/base/fields.h"

namespace uscan::git {
namespace {

constexpr size_t kBufferSize = size_t{256} << 10;
constexpr int kPipeSize = 1 << 20;
constexpr size_t kKeptDiagnostics = size_t{16} << 10;
constexpr int kStopPollMilliseconds = 50;

// Both return false and leave errno on failure.
bool open_pipe(Descriptor& reading, Descriptor& writing) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return false;
  reading.reset(ends[0]);
  writing.reset(ends[1]);
  return true;
}

// Unlike a pipe, a socket can be written without risking SIGPIPE.
bool open_socket_pair(Descriptor& one, Descriptor& other) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return false;
  one.reset(ends[0]);
  other.reset(ends[1]);
  return true;
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

// The child gets its own process group, or Ctrl-C would kill it first and its death would look like a damaged
// repository. Returns 0 or the errno.
int spawn(Command& command, const std::array<Descriptor, 3>& streams, pid_t& pid) {
  const std::vector<char*> arguments = pointers_to(command.arguments);
  const std::vector<char*> environment = pointers_to(command.environment);
  sigset_t none;
  sigset_t all;
  sigemptyset(&none);
  sigfillset(&all);

  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  for (int fd = 0; fd < 3; ++fd) posix_spawn_file_actions_adddup2(&actions, streams[fd].get(), fd);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawn(&pid, arguments[0], &actions, &attributes, arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

// Never raises a limit. A child that has ended already needs none, so a failure is no error.
void lower_limit(pid_t pid, decltype(RLIMIT_CPU) resource, rlim_t most) {
  rlimit limit{};
  if (prlimit(pid, resource, nullptr, &limit) != 0 || limit.rlim_cur <= most) return;
  limit.rlim_cur = most;
  prlimit(pid, resource, &limit, nullptr);
}

void confine(pid_t pid, const Allowance& allowance) {
  lower_limit(pid, RLIMIT_CORE, 0);  // A dump would land in the scanned tree.
  lower_limit(pid, RLIMIT_CPU, allowance.cpu_seconds);
  lower_limit(pid, RLIMIT_DATA, allowance.memory_bytes);
}

// Where SIGCHLD is inherited as ignored, the kernel throws exit statuses away.
void keep_exit_statuses() {
  struct sigaction action {};
  if (sigaction(SIGCHLD, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) std::signal(SIGCHLD, SIG_DFL);
}

// Git's last "fatal:" or "error:" line, without the advice that follows it.
std::string complaint_in(std::string_view diagnostics) {
  std::string_view complaint;
  while (!diagnostics.empty()) {
    std::string_view line = take_field(diagnostics, '\n');
    const std::string_view level = take_field(line, ' ');
    if (level == "fatal:" || level == "error:") complaint = line;
  }
  return std::string(complaint);
}

}  // namespace

Process::Process(std::string input, const StopFlag& stop)
    : stop_(stop), input_(std::move(input)), buffer_(std::make_unique_for_overwrite<char[]>(kBufferSize)) {}

Result<std::unique_ptr<Process>> Process::start(Command command, const StopFlag& stop) {
  const auto failed = [&](int number) {
    return Error{"cannot run " + command.arguments[0] + ": " + errno_message(number)};
  };
  std::unique_ptr<Process> process(new Process(std::move(command.input), stop));
  std::array<Descriptor, 3> streams;
  if (!open_socket_pair(process->stdin_, streams[0]) || !open_pipe(process->stdout_, streams[1]) ||
      !open_pipe(process->stderr_, streams[2])) {
    return failed(errno);
  }
  // A larger pipe lets git run ahead of the scan. Where it is refused, the default only costs time.
  fcntl(process->stdout_.get(), F_SETPIPE_SZ, kPipeSize);
  keep_exit_statuses();
  pid_t pid = 0;
  if (const int error = spawn(command, streams, pid)) return failed(error);
  process->pid_ = pid;
  process->longest_silence_ = command.longest_silence;
  confine(pid, command.allowance);
  process->feed();
  return process;
}

Process::~Process() {
  if (pid_ == 0) return;
  kill(-pid_, SIGKILL);
  reap();
}

std::string_view Process::read(size_t most) {
  if (unread_.empty() && !refill()) return {};
  const std::string_view bytes = unread_.substr(0, most);
  unread_.remove_prefix(bytes.size());
  return bytes;
}

bool Process::read_record(char delimiter, std::string& record) {
  record.clear();
  while (!unread_.empty() || refill()) {
    const size_t available = unread_.size();
    const std::string_view part = take_field(unread_, delimiter);
    record += part;
    if (part.size() < available) return true;
  }
  return false;
}

Result<> Process::finish() {
  while (refill()) unread_ = {};
  if (stdout_ || stderr_) kill(-pid_, SIGKILL);
  const int status = reap();
  if (status == 0) return {};
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU) return Error{"git reached its limit of CPU time"};
  if (WIFSIGNALED(status)) return Error{"git was ended by signal " + std::to_string(WTERMSIG(status))};
  const std::string complaint = complaint_in(diagnostics_);
  return Error{complaint.empty() ? "git ended with status " + std::to_string(WEXITSTATUS(status)) : complaint};
}

bool Process::refill() {
  auto last_heard = std::chrono::steady_clock::now();
  while ((stdout_ || stderr_) && !stop_.raised() && !fell_silent_) {
    std::array<pollfd, 3> waits{{{stdin_.get(), POLLOUT}, {stdout_.get(), POLLIN}, {stderr_.get(), POLLIN}}};
    if (poll(waits.data(), waits.size(), kStopPollMilliseconds) < 0 && errno != EINTR) return false;
    const auto now = std::chrono::steady_clock::now();
    if (waits[1].revents != 0 || waits[2].revents != 0) last_heard = now;
    fell_silent_ = longest_silence_ && now - last_heard > *longest_silence_;
    if (waits[0].revents != 0) feed();
    if (waits[2].revents != 0) collect_diagnostics();
    if (waits[1].revents == 0) continue;
    const ssize_t size = ::read(stdout_.get(), buffer_.get(), kBufferSize);
    if (size > 0) {
      unread_ = {buffer_.get(), static_cast<size_t>(size)};
      return true;
    }
    if (size == 0 || errno != EINTR) stdout_.reset();
  }
  return false;
}

void Process::feed() {
  const ssize_t size = send(stdin_.get(), input_.data() + fed_, input_.size() - fed_, MSG_DONTWAIT | MSG_NOSIGNAL);
  if (size > 0) fed_ += size;
  if (fed_ == input_.size() || (size < 0 && errno != EAGAIN && errno != EINTR)) stdin_.reset();
}

void Process::collect_diagnostics() {
  std::array<char, 4096> bytes{};
  const ssize_t size = ::read(stderr_.get(), bytes.data(), bytes.size());
  if (size > 0) {
    diagnostics_.append(bytes.data(), size);
    if (diagnostics_.size() > 2 * kKeptDiagnostics) diagnostics_.erase(0, diagnostics_.size() - kKeptDiagnostics);
  } else if (size == 0 || errno != EINTR) {
    stderr_.reset();
  }
}

int Process::reap() {
  int status = W_EXITCODE(255, 0);
  while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  pid_ = 0;
  return status;
}

}  // namespace uscan::git
