#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <unistd.h>

#include <array>
#include <map>
#include <mutex>

#include "stream.h"
#include "uscan/net/environment.h"

namespace uscan::net {
namespace {

// One binary runs on many distributions, so the place that OpenSSL was built with is not enough.
constexpr std::array kSystemBundles = {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
                                       "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"};
constexpr const char* kSystemDirectory = "/etc/ssl/certs";

std::string last_openssl_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "unknown error";
}

// Files that the user named, and the directory to look issuers up in.
struct Roots {
  std::string named_file;
  std::string extra_file;
  std::string directory;

  auto operator<=>(const Roots&) const = default;
};

using ContextPointer = std::shared_ptr<SSL_CTX>;

Outcome<ContextPointer> make_context(const Roots& roots) {
  // The system's configuration may load modules, which do not fit a library that is linked in.
  OPENSSL_init_ssl(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT, nullptr);
  const ContextPointer context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  if (!context) return Fault{Fault::Kind::rejected, "cannot set up TLS: " + last_openssl_error()};
  SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
  SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
  SSL_CTX_set_read_ahead(context.get(), 1);
  X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(context.get()), X509_V_FLAG_PARTIAL_CHAIN);
  for (const std::string& file : {roots.named_file, roots.extra_file}) {
    if (!file.empty() && SSL_CTX_load_verify_file(context.get(), file.c_str()) != 1) {
      ERR_clear_error();
      return Fault{Fault::Kind::rejected, "cannot read certificates from " + file};
    }
  }
  for (const char* bundle : kSystemBundles) {
    if (access(bundle, R_OK) == 0 && SSL_CTX_load_verify_file(context.get(), bundle) == 1) break;
  }
  SSL_CTX_load_verify_dir(context.get(), roots.directory.empty() ? kSystemDirectory : roots.directory.c_str());
  ERR_clear_error();
  return context;
}

// Reading the roots takes tens of milliseconds, so it is done once.
Outcome<ContextPointer> shared_context(const std::string& extra_roots) {
  static std::mutex mutex;
  static std::map<Roots, Outcome<ContextPointer>> contexts;
  const Roots roots{first_variable({"SSL_CERT_FILE"}), extra_roots, first_variable({"SSL_CERT_DIR"})};
  const std::lock_guard lock(mutex);
  if (!contexts.contains(roots)) contexts.emplace(roots, make_context(roots));
  return contexts.at(roots);
}

// OpenSSL reads and writes through the transport, which does all the waiting, and may itself be TLS to a proxy.
class TlsStream final : public Stream {
 public:
  TlsStream(std::unique_ptr<Stream> transport, std::string peer)
      : transport_(std::move(transport)), peer_(std::move(peer)) {}

  Outcome<> shake_hands(SSL_CTX& context, const std::string& host) {
    ssl_.reset(SSL_new(&context));
    BIO* bio = ssl_ ? BIO_new(transport_method()) : nullptr;
    if (bio == nullptr) return explain();
    BIO_set_data(bio, this);
    BIO_set_init(bio, 1);
    SSL_set_bio(ssl_.get(), bio, bio);
    const bool is_address = X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl_.get()), host.c_str()) == 1;
    if (!is_address) {
      SSL_set_hostflags(ssl_.get(), X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
      if (SSL_set1_host(ssl_.get(), host.c_str()) != 1) return explain();
      SSL_set_tlsext_host_name(ssl_.get(), host.c_str());
    }
    ERR_clear_error();
    if (SSL_connect(ssl_.get()) != 1) return explain();
    return {};
  }

  Outcome<size_t> read(std::span<char> into) override {
    size_t got = 0;
    if (SSL_read_ex(ssl_.get(), into.data(), into.size(), &got) == 1) return got;
    if ((SSL_get_shutdown(ssl_.get()) & SSL_RECEIVED_SHUTDOWN) != 0 && ERR_peek_error() == 0) return size_t{0};
    return explain();
  }

  Outcome<size_t> write(std::string_view bytes) override {
    size_t sent = 0;
    if (SSL_write_ex(ssl_.get(), bytes.data(), bytes.size(), &sent) == 1) return sent;
    return explain();
  }

 private:
  static const BIO_METHOD* transport_method() {
    static const BIO_METHOD* const method = [] {
      BIO_METHOD* made = BIO_meth_new(BIO_TYPE_SOURCE_SINK, "transport");
      BIO_meth_set_read_ex(made, [](BIO* bio, char* into, size_t size, size_t* moved) {
        auto& self = *static_cast<TlsStream*>(BIO_get_data(bio));
        return self.note(self.transport_->read({into, size}), *moved);
      });
      BIO_meth_set_write_ex(made, [](BIO* bio, const char* bytes, size_t size, size_t* moved) {
        auto& self = *static_cast<TlsStream*>(BIO_get_data(bio));
        return self.note(self.transport_->write({bytes, size}), *moved);
      });
      BIO_meth_set_ctrl(made, [](BIO*, int command, long, void*) { return command == BIO_CTRL_FLUSH ? 1L : 0L; });
      return made;
    }();
    return method;
  }

  // Turns what the transport did into what OpenSSL expects of a BIO.
  int note(const Outcome<size_t>& outcome, size_t& moved) {
    moved = outcome ? *outcome : 0;
    if (moved > 0) return 1;
    transport_fault_ = outcome ? Fault{Fault::Kind::cut, peer_ + " closed the connection too soon"} : outcome.error();
    return 0;
  }

  Fault explain() {
    const std::string reason = last_openssl_error();
    if (transport_fault_) return *transport_fault_;
    const long verdict = ssl_ ? SSL_get_verify_result(ssl_.get()) : X509_V_OK;
    if (verdict == X509_V_OK) return {Fault::Kind::rejected, "TLS with " + peer_ + " failed: " + reason};
    return {Fault::Kind::rejected, "the TLS certificate of " + peer_ + " is not trusted: " +
                                       X509_verify_cert_error_string(verdict) + "; SSL_CERT_FILE can name its issuer"};
  }

  std::unique_ptr<Stream> transport_;
  std::string peer_;
  std::optional<Fault> transport_fault_;
  std::unique_ptr<SSL, decltype(&SSL_free)> ssl_{nullptr, SSL_free};
};

}  // namespace

Outcome<std::unique_ptr<Stream>> start_tls(std::unique_ptr<Stream> transport, const Url& peer,
                                           const std::string& extra_roots) {
  const Outcome<ContextPointer> context = shared_context(extra_roots);
  if (!context) return context.error();
  auto stream = std::make_unique<TlsStream>(std::move(transport), peer.authority());
  if (const Outcome<> shaken = stream->shake_hands(**context, peer.host); !shaken) return shaken.error();
  return std::unique_ptr<Stream>(std::move(stream));
}

}  // namespace uscan::net
