#include "uscan/cli/process.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <exception>
#include <new>
#include <tuple>

#include "uscan/base/descriptor.h"
#include "uscan/cli/exit_status.h"
#include "uscan/fs/descriptor_limit.h"
#include "uscan/sources/targets.h"

namespace uscan::cli {
namespace {

// After a signal the timer fires twice: the first time writing stops, the second time the process ends.
constexpr itimerspec kBackstop = {.it_interval = {0, 150'000'000}, .it_value = {0, 550'000'000}};

StopFlag stop_flag;
std::atomic<int> first_signal{0};
std::atomic<bool> out_of_time{false};
std::atomic<const char*> litter{nullptr};
timer_t backstop_timer;
std::atomic<bool> has_backstop{false};

void remove_litter() {
  if (const char* path = litter.exchange(nullptr)) ::unlink(path);
  sources::abandon_clones();
}

void on_stop_signal(int signal, siginfo_t* origin, void* /*context*/) {
  const int saved_errno = errno;
  int none = 0;
  if (first_signal.compare_exchange_strong(none, signal)) {
    stop_flag.raise();
    if (!has_backstop || ::timer_settime(backstop_timer, 0, &kBackstop, nullptr) != 0) die_of(signal);
  } else if (origin->si_code == SI_TIMER && out_of_time.exchange(true)) {
    die_of(first_signal);
  }
  errno = saved_errno;
}

// The timer sends a signal that is handled anyway, so SIGALRM keeps its meaning.
void create_backstop(int signal) {
  sigevent event{};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = signal;
  has_backstop = ::timer_create(CLOCK_MONOTONIC, &event, &backstop_timer) == 0;
}

bool is_ignored(int signal) {
  struct sigaction current {};
  return ::sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_IGN;
}

// Opened the wrong way round, a descriptor fails as a closed one does: no report vanishes into /dev/null.
void fill_standard_descriptors() {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(fd, F_GETFD) >= 0) continue;
    if (::open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd) ::_exit(kRunFailed);
  }
}

// Allocates nothing, since the usual cause is a lack of memory.
[[noreturn]] void on_uncaught_exception() {
  const char* cause = "internal error";
  const std::exception_ptr thrown = std::current_exception();
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const std::bad_alloc&) {
    cause = "out of memory";
  } catch (const std::exception& error) {
    cause = error.what();
  }
  for (const char* piece : {"uscan: error: ", cause, "\n"}) std::ignore = write_all(STDERR_FILENO, piece);
  remove_litter();
  ::_exit(kRunFailed);
}

}  // namespace

void prepare_process() {
  fill_standard_descriptors();
  fs::claim_descriptors();
  // Unlike SIG_IGN, an empty handler is not inherited by git.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, [](int) {});
  std::set_terminate(on_uncaught_exception);
}

StopFlag& stop_on_signals() {
  struct sigaction action {};
  action.sa_sigaction = on_stop_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
    if (is_ignored(signal)) continue;
    if (!has_backstop) create_backstop(signal);
    ::sigaction(signal, &action, nullptr);
  }
  return stop_flag;
}

int caught_signal() { return first_signal; }

bool is_about_to_die() { return out_of_time; }

void remove_on_sudden_end(const char* path) { litter = path; }

void die_of(int signal) {
  remove_litter();
  std::signal(signal, SIG_DFL);
  sigset_t only{};
  ::sigemptyset(&only);
  ::sigaddset(&only, signal);
  ::pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  ::_exit(128 + signal);  // The first process of a container is immune to its own signals.
}

}  // namespace uscan::cli
