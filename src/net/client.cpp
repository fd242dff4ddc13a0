#include "uscan/net/client.h"

#include <algorithm>
#include <list>
#include <mutex>

#include "connection.h"

namespace uscan::net {

// Connections that wait for another request, the most recent first.
class Client::Pool {
 public:
  explicit Pool(size_t capacity) : capacity_(capacity) {}

  std::unique_ptr<Connection> take(const std::string& origin) {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(idle_, origin, &Idle::origin);
    if (found == idle_.end()) return nullptr;
    std::unique_ptr<Connection> connection = std::move(found->connection);
    idle_.erase(found);
    return connection;
  }

  void keep(std::string origin, std::unique_ptr<Connection> connection) {
    const std::lock_guard lock(mutex_);
    idle_.push_front({std::move(origin), std::move(connection)});
    if (idle_.size() > capacity_) idle_.pop_back();
  }

 private:
  struct Idle {
    std::string origin;
    std::unique_ptr<Connection> connection;
  };

  const size_t capacity_;
  std::mutex mutex_;
  std::list<Idle> idle_;
};

// Gives its connection back as soon as the reply has been read to its end.
class Client::PooledBody final : public Body {
 public:
  PooledBody(Pool& pool, std::string origin, std::unique_ptr<Connection> connection)
      : pool_(pool), origin_(std::move(origin)), connection_(std::move(connection)) {
    release_if_done();
  }

  Outcome<size_t> read(std::span<char> into) override {
    if (fault_) return *fault_;
    if (!connection_) return size_t{0};
    Outcome<size_t> got = connection_->read(into);
    if (got) {
      release_if_done();
    } else {
      fault_ = got.error();
    }
    return got;
  }

 private:
  void release_if_done() {
    if (connection_->is_reusable()) pool_.keep(origin_, std::move(connection_));
  }

  Pool& pool_;
  std::string origin_;
  std::unique_ptr<Connection> connection_;
  std::optional<Fault> fault_;
};

namespace {
constexpr size_t kMostIdleConnections = 64;
}

Client::Client(ClientOptions options, const StopFlag& stop)
    : options_(std::move(options)),
      stop_(stop),
      pool_(std::make_unique<Pool>(options_.reuse_connections ? kMostIdleConnections : 0)) {}

Client::~Client() = default;

Outcome<Response> Client::send(const Request& request) {
  Patience patience{&stop_, options_.stall_timeout};
  if (request.time_limit) patience.deadline = Patience::Clock::now() + *request.time_limit;
  const std::string origin = request.url.origin();
  const auto exchange_on = [&](std::unique_ptr<Connection>& connection) {
    Outcome<Response> response = connection->exchange(request, patience.deadline);
    if (response) response->body = std::make_unique<PooledBody>(*pool_, origin, std::move(connection));
    return response;
  };

  if (std::unique_ptr<Connection> kept = pool_->take(origin)) {
    Outcome<Response> response = exchange_on(kept);
    const bool was_closed_while_idle = !response && response.error().kind == Fault::Kind::cut && !kept->was_answered();
    if (!was_closed_while_idle) return response;
  }
  Outcome<std::unique_ptr<Connection>> fresh = Connection::open(request.url, patience, options_.extra_roots);
  if (!fresh) return fresh.error();
  return exchange_on(*fresh);
}

}  // namespace uscan::net
