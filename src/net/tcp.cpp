#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <future>
#include <thread>

#include "stream.h"
#include "uscan/base/descriptor.h"

namespace uscan::net {
namespace {

using Clock = Patience::Clock;
using Addresses = std::shared_ptr<addrinfo>;

constexpr std::chrono::milliseconds kStopPoll{50};
// A machine with a dead route for one address family must get to the other soon.
constexpr std::chrono::milliseconds kTimeForOneOfSeveralAddresses{4000};

// Calls `is_ready`, which waits kStopPoll at most, until it says yes or patience ends.
template <typename Test>
Outcome<> wait_until(const Test& is_ready, const Patience& patience, const std::string& peer) {
  const Clock::time_point until = std::min(patience.deadline, Clock::now() + patience.stall_timeout);
  while (!patience.stop->raised()) {
    if (Clock::now() >= until) return Fault{Fault::Kind::stalled, "timed out waiting for " + peer};
    if (is_ready()) return {};
  }
  return Fault{Fault::Kind::stopped, "interrupted"};
}

Outcome<> wait_for_socket(int fd, short events, const Patience& patience, const std::string& peer) {
  pollfd wanted{fd, events};
  return wait_until([&] { return poll(&wanted, 1, kStopPoll.count()) > 0; }, patience, peer);
}

Outcome<Addresses> look_up(const std::string& host, uint16_t port, int flags) {
  const addrinfo hints{.ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found);
  if (error == 0) return Addresses(found, freeaddrinfo);
  return Fault{error == EAI_AGAIN ? Fault::Kind::unreachable : Fault::Kind::rejected,
               "cannot resolve " + host + ": " + gai_strerror(error)};
}

// getaddrinfo cannot be interrupted, so a name is looked up on a thread that can be left behind.
Outcome<Addresses> resolve(const Url& peer, const Patience& patience) {
  if (Outcome<Addresses> numeric = look_up(peer.host, peer.port, AI_NUMERICHOST)) return numeric;
  std::packaged_task<Outcome<Addresses>()> task(
      [host = peer.host, port = peer.port] { return look_up(host, port, 0); });
  std::future<Outcome<Addresses>> answer = task.get_future();
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::system_error&) {
    return look_up(peer.host, peer.port, 0);
  }
  const auto has_answer = [&] { return answer.wait_for(kStopPoll) == std::future_status::ready; };
  if (const Outcome<> waited = wait_until(has_answer, patience, "the address of " + peer.host); !waited) {
    return waited.error();
  }
  return answer.get();
}

Outcome<Descriptor> connect_to(const addrinfo& address, const Patience& patience, const std::string& peer) {
  const auto failed = [&](int number) {
    return Fault{Fault::Kind::unreachable, "cannot connect to " + peer + ": " + errno_message(number)};
  };
  Descriptor fd(socket(address.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!fd) return failed(errno);
  if (connect(fd.get(), address.ai_addr, address.ai_addrlen) != 0) {
    if (errno != EINPROGRESS) return failed(errno);
    if (const Outcome<> waited = wait_for_socket(fd.get(), POLLOUT, patience, peer); !waited) return waited.error();
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(fd.get(), SOL_SOCKET, SO_ERROR, &error, &size);
    if (error != 0) return failed(error);
  }
  const int on = 1;
  setsockopt(fd.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  return fd;
}

class TcpStream final : public Stream {
 public:
  TcpStream(Descriptor fd, const Patience& patience, std::string peer)
      : fd_(std::move(fd)), patience_(patience), peer_(std::move(peer)) {}

  Outcome<size_t> read(std::span<char> into) override {
    return transfer(POLLIN, [&] { return recv(fd_.get(), into.data(), into.size(), 0); });
  }

  Outcome<size_t> write(std::string_view bytes) override {
    return transfer(POLLOUT, [&] { return send(fd_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL); });
  }

 private:
  // A peer that never pauses is held to the stop flag and the deadline too.
  template <typename Call>
  Outcome<size_t> transfer(short events, const Call& call) {
    for (bool must_wait = patience_.stop->raised() || Clock::now() >= patience_.deadline;; must_wait = true) {
      if (must_wait) {
        if (const Outcome<> waited = wait_for_socket(fd_.get(), events, patience_, peer_); !waited) {
          return waited.error();
        }
      }
      if (const ssize_t moved = call(); moved >= 0) return static_cast<size_t>(moved);
      if (const int error = errno; error != EAGAIN && error != EINTR) {
        return Fault{Fault::Kind::cut, "the connection to " + peer_ + " broke: " + errno_message(error)};
      }
    }
  }

  Descriptor fd_;
  const Patience& patience_;
  std::string peer_;
};

}  // namespace

Outcome<std::unique_ptr<Stream>> connect_tcp(const Url& peer, const Patience& patience) {
  const Outcome<Addresses> addresses = resolve(peer, patience);
  if (!addresses) return addresses.error();
  for (const addrinfo* address = addresses->get();; address = address->ai_next) {
    const bool is_last = address->ai_next == nullptr;
    Patience for_this_one = patience;
    if (!is_last) for_this_one.stall_timeout = std::min(patience.stall_timeout, kTimeForOneOfSeveralAddresses);
    Outcome<Descriptor> fd = connect_to(*address, for_this_one, peer.authority());
    if (fd) return std::unique_ptr<Stream>(std::make_unique<TcpStream>(std::move(*fd), patience, peer.authority()));
    if (is_last || patience.stop->raised()) return fd.error();
  }
}

}  // namespace uscan::net
