#include "support/mock_server.h"

#include <netinet/in.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <csignal>
#include <stdexcept>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::testing {
namespace {

constexpr int kPollMilliseconds = 5;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

sockaddr_in loopback(uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

// False once `closing` is set.
bool wait_readable(int fd, const std::atomic<bool>& closing) {
  pollfd wanted{fd, POLLIN};
  while (!closing && poll(&wanted, 1, kPollMilliseconds) <= 0) {
  }
  return !closing;
}

void relay(int client, uint16_t port, const std::atomic<bool>& closing) {
  const Descriptor server(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address = loopback(port);
  if (connect(server.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) return;
  std::array<pollfd, 2> ends{{{client, POLLIN}, {server.get(), POLLIN}}};
  std::array<char, 16384> bytes{};
  while (!closing && poll(ends.data(), ends.size(), kPollMilliseconds) >= 0) {
    for (const size_t from : {0, 1}) {
      if (ends[from].revents == 0) continue;
      const ssize_t got = read(ends[from].fd, bytes.data(), bytes.size());
      if (got <= 0 || write_all(ends[1 - from].fd, {bytes.data(), static_cast<size_t>(got)}) != 0) return;
    }
  }
}

std::string wire_form(const MockReply& reply, const std::string& method) {
  if (reply.status == 0) return reply.body;
  std::string text = "HTTP/1.1 " + std::to_string(reply.status) + " Mock\r\n";
  for (const auto& [name, value] : reply.headers) text.append(name).append(": ").append(value).append("\r\n");
  text += "Content-Length: " + std::to_string(reply.body.size()) + "\r\n\r\n";
  return method == "HEAD" ? text : text + reply.body.substr(0, reply.sent_bytes);
}

}  // namespace

std::string MockRequest::parameter(const std::string& name) const {
  std::string_view query = target;
  take_field(query, '?');
  while (!query.empty()) {
    std::string_view value = take_field(query, '&');
    if (take_field(value, '=') != name) continue;
    std::string decoded(take_field(value, '%'));
    while (!value.empty()) {
      const std::string_view escape = take_field(value, '%');
      decoded += static_cast<char>(hex_value(escape.at(0)) * 16 + hex_value(escape.at(1)));
      decoded += escape.substr(2);
    }
    return decoded;
  }
  return "";
}

class MockServer::Tls {
 public:
  Tls() {
    const Owned<EVP_PKEY> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
    const Owned<X509> certificate(X509_new(), X509_free);
    const Owned<X509_EXTENSION> names(
        X509V3_EXT_conf_nid(nullptr, nullptr, NID_subject_alt_name, "IP:127.0.0.1,DNS:mock.test"), X509_EXTENSION_free);
    X509_NAME* subject = X509_get_subject_name(certificate.get());
    X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC, reinterpret_cast<const unsigned char*>("mock"), -1, -1, 0);
    X509_set_version(certificate.get(), X509_VERSION_3);
    X509_set_issuer_name(certificate.get(), subject);
    X509_gmtime_adj(X509_getm_notBefore(certificate.get()), -3600);
    X509_gmtime_adj(X509_getm_notAfter(certificate.get()), 3600);
    X509_set_pubkey(certificate.get(), key.get());
    X509_add_ext(certificate.get(), names.get(), -1);
    X509_sign(certificate.get(), key.get(), EVP_sha256());
    SSL_CTX_use_certificate(context.get(), certificate.get());
    SSL_CTX_use_PrivateKey(context.get(), key.get());

    const Owned<BIO> memory(BIO_new(BIO_s_mem()), BIO_free_all);
    PEM_write_bio_X509(memory.get(), certificate.get());
    char* text = nullptr;
    const long size = BIO_get_mem_data(memory.get(), &text);
    pem.assign(text, size);
  }

  Owned<SSL_CTX> context{SSL_CTX_new(TLS_server_method()), SSL_CTX_free};
  std::string pem;
};

// The client at the other end of one connection.
class MockServer::Peer {
 public:
  Peer(int fd, const Tls* tls, const std::atomic<bool>& closing) : fd_(fd), closing_(closing) {
    if (tls == nullptr) return;
    ssl_.reset(SSL_new(tls->context.get()));
    SSL_set_fd(ssl_.get(), fd);
    SSL_set_accept_state(ssl_.get());
  }

  std::optional<MockRequest> read_request() {
    while (received_.find("\r\n\r\n") == std::string::npos) {
      if (!receive()) return std::nullopt;
    }
    const size_t head_size = received_.find("\r\n\r\n") + 4;
    std::string_view head = std::string_view(received_).substr(0, head_size);
    std::string_view line = take_field(head, '\n');
    MockRequest request{std::string(take_field(line, ' ')), std::string(take_field(line, ' '))};
    while (!(line = trim(take_field(head, '\n'))).empty()) {
      const std::string name = lowered(take_field(line, ':'));
      request.headers[name] = trim(line);
    }
    const size_t body_size = std::stoul("0" + request.header("content-length"));
    while (received_.size() < head_size + body_size) {
      if (!receive()) return std::nullopt;
    }
    request.body = received_.substr(head_size, body_size);
    received_.erase(0, head_size + body_size);
    return request;
  }

  bool send(std::string_view bytes) {
    if (!ssl_) return write_all(fd_, bytes) == 0;
    return bytes.empty() || SSL_write(ssl_.get(), bytes.data(), static_cast<int>(bytes.size())) > 0;
  }

  bool receive() {
    std::array<char, 16384> bytes{};
    if (!wait_readable(fd_, closing_)) return false;
    const ssize_t got = ssl_ ? SSL_read(ssl_.get(), bytes.data(), bytes.size()) : read(fd_, bytes.data(), bytes.size());
    if (got > 0) received_.append(bytes.data(), got);
    return got > 0;
  }

 private:
  int fd_;
  const std::atomic<bool>& closing_;
  Owned<SSL> ssl_{nullptr, SSL_free};
  std::string received_;
};

MockServer::MockServer(Handler handler, Security security) : handler_(std::move(handler)) {
  if (const std::string& refusal = enter_private_network(); !refusal.empty()) throw std::runtime_error(refusal);
  if (security == Security::tls) tls_ = std::make_unique<Tls>();
  listener_.reset(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_in address = loopback(0);
  socklen_t size = sizeof address;
  auto* const any_address = reinterpret_cast<sockaddr*>(&address);
  if (bind(listener_.get(), any_address, size) != 0 || listen(listener_.get(), SOMAXCONN) != 0 ||
      getsockname(listener_.get(), any_address, &size) != 0) {
    throw std::runtime_error("cannot listen on loopback: " + errno_message(errno));
  }
  port_ = ntohs(address.sin_port);
  acceptor_ = std::thread([this] { accept_connections(); });
}

MockServer::~MockServer() {
  closing_ = true;
  acceptor_.join();
}

std::string MockServer::certificate() const { return tls_->pem; }

std::vector<MockRequest> MockServer::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

void MockServer::accept_connections() {
  // The threads inherit this, so that a client which hangs up does not end the tests.
  sigset_t broken_pipe;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);

  std::vector<std::jthread> threads;
  while (wait_readable(listener_.get(), closing_)) {
    Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
    ++connections_;
    if (socket) threads.emplace_back([this, socket = std::move(socket)]() mutable { serve(std::move(socket)); });
  }
}

void MockServer::serve(Descriptor socket) {
  Peer peer(socket.get(), tls_.get(), closing_);
  while (const std::optional<MockRequest> request = peer.read_request()) {
    const MockReply reply = answer(*request);
    if (!peer.send(wire_form(reply, request->method)) || reply.ending == MockReply::Ending::cut) return;
    if (request->method == "CONNECT" && reply.status == 200) {
      return relay(socket.get(), std::stoi(request->target.substr(request->target.rfind(':') + 1)), closing_);
    }
    while (reply.ending == MockReply::Ending::stall) {
      if (!peer.receive()) return;
    }
  }
}

MockReply MockServer::answer(const MockRequest& request) {
  const std::lock_guard lock(mutex_);
  requests_.push_back(request);
  return handler_(request);
}

}  // namespace uscan::testing
