// The only file that includes Boost.Beast, which writes and parses the messages. Asio's sockets are not used, because
// their blocking calls know neither time-outs nor the stop flag.

#include "connection.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/serializer.hpp>
#include <boost/beast/http/string_body.hpp>
#include <limits>

#include "uscan/base/fields.h"
#include "uscan/net/proxy.h"

namespace uscan::net {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

// Beast throws on a field of 64 KiB.
constexpr size_t kMostHeaderBytes = size_t{60} << 10;
constexpr size_t kReadSize = size_t{64} << 10;
constexpr unsigned kMostInterimReplies = 8;

bool can_be_sent(std::string_view text) {
  return text.size() < kMostHeaderBytes &&
         std::ranges::none_of(text, [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; });
}

// A line break would let a token or a server's text add headers of its own.
bool can_be_sent(const Request& request) {
  return can_be_sent(request.method) && can_be_sent(request.url.target) &&
         request.url.target.find_first_of(" \t") == std::string::npos &&
         std::ranges::all_of(request.headers, [](const Header& header) {
           return can_be_sent(header.name) && can_be_sent(header.value);
         });
}

std::string serialize(const Request& request, const std::string& target, const Headers& for_proxy) {
  http::request<http::string_body> message;
  message.method_string(request.method);
  message.target(target);
  message.set(http::field::host, request.method == "CONNECT" ? target : request.url.authority());
  if (find_header(request.headers, "user-agent").empty()) message.set(http::field::user_agent, "uscan/" USCAN_VERSION);
  for (const Header& header : request.headers) message.insert(header.name, header.value);
  for (const Header& header : for_proxy) message.insert(header.name, header.value);
  message.body() = request.body;
  message.prepare_payload();

  std::string bytes;
  http::request_serializer<http::string_body> serializer(message);
  for (beast::error_code error; !error && !serializer.is_done();) {
    serializer.next(error, [&](beast::error_code& /*error*/, const auto& buffers) {
      const size_t before = bytes.size();
      for (const boost::asio::const_buffer buffer : beast::buffers_range_ref(buffers)) {
        bytes.append(static_cast<const char*>(buffer.data()), buffer.size());
      }
      serializer.consume(bytes.size() - before);
    });
  }
  return bytes;
}

Headers proxy_headers(const Url& proxy) {
  if (proxy.user_info.empty()) return {};
  std::string_view password = proxy.user_info;
  const std::string_view user = take_field(password, ':');
  return {{"Proxy-Authorization", basic_authorization(percent_decode(user), percent_decode(password))}};
}

class BeastConnection final : public Connection {
 public:
  BeastConnection(const Url& origin, const Patience& patience) : peer_(origin.authority()), patience_(patience) {}

  Outcome<> connect(const Url& origin, const std::string& extra_roots) {
    const Outcome<std::optional<Url>> chosen = proxy_for(origin);
    if (!chosen) return chosen.error();
    const std::optional<Url>& proxy = *chosen;
    Outcome<> step = use(connect_tcp(proxy.value_or(origin), patience_));
    if (step && proxy && proxy->tls) step = use(start_tls(std::move(stream_), *proxy, extra_roots));
    if (step && proxy && origin.tls) step = open_tunnel(origin, *proxy);
    if (!step && proxy) return Fault{step.error().kind, "proxy: " + step.error().message};
    if (step && origin.tls) step = use(start_tls(std::move(stream_), origin, extra_roots));
    if (!origin.tls) forwarding_proxy_ = proxy;
    return step;
  }

  Outcome<Response> exchange(const Request& request, Patience::Clock::time_point deadline) override {
    patience_.deadline = deadline;
    if (!can_be_sent(request)) {
      return Fault{Fault::Kind::rejected, "a request to " + peer_ + " has a control character or too long a header"};
    }
    if (forwarding_proxy_) return ask(request, request.url.text(), proxy_headers(*forwarding_proxy_));
    return ask(request, request.url.target, {});
  }

  Outcome<size_t> read(std::span<char> into) override {
    http::buffer_body::value_type& body = parser_->get().body();
    body.data = into.data();
    body.size = into.size();
    while (!parser_->is_done() && body.size == into.size() && !into.empty()) {
      if (const Outcome<> parsed = parse_more(); !parsed) return parsed.error();
    }
    return into.size() - body.size;
  }

  bool was_answered() const override { return answered_; }
  bool is_reusable() const override { return parser_->is_done() && parser_->keep_alive() && received_.size() == 0; }

 private:
  Outcome<> use(Outcome<std::unique_ptr<Stream>> stream) {
    if (!stream) return stream.error();
    stream_ = std::move(*stream);
    return {};
  }

  Outcome<> open_tunnel(const Url& origin, const Url& proxy) {
    Url with_port = origin;
    with_port.tls = origin.port == 80;  // Under the other scheme the port is always spelled out.
    const Outcome<Response> reply = ask({"CONNECT", origin}, with_port.authority(), proxy_headers(proxy));
    if (!reply) return reply.error();
    if (reply->ok() && received_.size() == 0) return {};
    return Fault{reply->status >= 500 ? Fault::Kind::unreachable : Fault::Kind::rejected,
                 proxy.authority() + " answered HTTP " + std::to_string(reply->status) + " when asked for " + peer_};
  }

  Outcome<Response> ask(const Request& request, const std::string& target, const Headers& for_proxy) {
    answered_ = false;
    const std::string bytes = serialize(request, target, for_proxy);
    for (std::string_view unsent = bytes; !unsent.empty();) {
      const Outcome<size_t> sent = stream_->write(unsent);
      if (!sent) return sent.error();
      unsent.remove_prefix(*sent);
    }
    for (unsigned replies = 0; replies < kMostInterimReplies; ++replies) {
      if (const Outcome<> read = read_headers(request.method == "HEAD" || request.method == "CONNECT"); !read) {
        return read.error();
      }
      Response response{.status = parser_->get().result_int(), .url = request.url};
      if (response.status < 200) continue;
      for (const auto& field : parser_->get()) {
        response.headers.push_back({std::string(field.name_string()), std::string(field.value())});
      }
      return response;
    }
    return Fault{Fault::Kind::rejected, peer_ + " sent nothing but interim replies"};
  }

  Outcome<> read_headers(bool has_no_body) {
    parser_.emplace();
    parser_->header_limit(kMostHeaderBytes);
    parser_->body_limit(std::numeric_limits<uint64_t>::max());
    parser_->skip(has_no_body);
    Outcome<> parsed;
    for (size_t before = received_bytes_; parsed && !parser_->is_header_done();) {
      parsed = parse_more();
      // Beast's own limit starts anew with each part that it accepts.
      if (received_bytes_ - before > kMostHeaderBytes + kReadSize) return not_http(http::error::header_limit);
    }
    return parsed;
  }

  // Gives the parser what has come, and waits for more if that is not enough for one step.
  Outcome<> parse_more() {
    beast::error_code error = http::error::need_more;
    if (received_.size() > 0) {
      error = {};
      received_.consume(parser_->put(received_.data(), error));
    }
    if (!error || error == http::error::need_buffer) return {};
    if (error != http::error::need_more) return not_http(error);
    if (received_.size() > kMostHeaderBytes) return not_http(http::error::buffer_overflow);

    const boost::asio::mutable_buffer space = received_.prepare(kReadSize);
    const Outcome<size_t> got = stream_->read({static_cast<char*>(space.data()), space.size()});
    if (!got) return got.error();
    received_.commit(*got);
    received_bytes_ += *got;
    answered_ = answered_ || *got > 0;
    if (*got > 0) return {};
    if (parser_->is_header_done() && parser_->need_eof()) parser_->put_eof(error);
    if (error) return Fault{Fault::Kind::cut, peer_ + " closed the connection too soon"};
    return {};
  }

  Fault not_http(const beast::error_code& error) const {
    return {Fault::Kind::rejected, peer_ + " sent a reply that is not valid HTTP: " + error.message()};
  }

  const std::string peer_;
  Patience patience_;
  std::unique_ptr<Stream> stream_;
  std::optional<Url> forwarding_proxy_;
  beast::flat_buffer received_;
  size_t received_bytes_ = 0;
  std::optional<http::response_parser<http::buffer_body>> parser_;
  bool answered_ = false;
};

}  // namespace

Outcome<std::unique_ptr<Connection>> Connection::open(const Url& origin, const Patience& patience,
                                                      const std::string& extra_roots) {
  auto connection = std::make_unique<BeastConnection>(origin, patience);
  if (const Outcome<> connected = connection->connect(origin, extra_roots); !connected) return connected.error();
  return std::unique_ptr<Connection>(std::move(connection));
}

}  // namespace uscan::net
