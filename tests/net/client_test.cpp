#include "uscan/net/client.h"

#include <gmock/gmock-matchers.h>
#include <gtest/gtest.h>

#include "support/fixtures.h"
#include "support/mock_server.h"
#include "support/variables.h"

namespace uscan::net {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using testing::MockReply;
using testing::MockRequest;
using testing::MockServer;
using Ending = MockReply::Ending;

MockServer::Handler always(const MockReply& reply) {
  return [reply](const MockRequest&) { return reply; };
}

class ClientTest : public ::testing::Test {
 protected:
  void SetUp() override { USCAN_REQUIRE_PRIVATE_NETWORK(); }

  Outcome<std::string> get(const std::string& url, Request request = {}) {
    request.url = Url::parse(url).value();
    const Outcome<Response> response = client_.send(request);
    if (!response) return response.error();
    return response->read_all(1 << 20);
  }

  Fault fault_of(const MockReply& reply, const Request& request = {}) {
    const MockServer server(always(reply));
    const Outcome<std::string> text = get(server.url(), request);
    return text ? Fault{Fault::Kind::stopped, "no fault"} : text.error();
  }

  StopFlag stop_;
  Client client_{{}, stop_};
  testing::ScratchDirectory scratch_;
  testing::Variables variables_;
};

TEST_F(ClientTest, SendsWhatItIsGivenAndKeepsTheConnection) {
  const std::string body = testing::Random().bytes(300'000);
  const MockServer server(always({.body = body}));
  EXPECT_EQ(*get(server.url("/a/../b?c"), {.method = "POST", .headers = {{"X-One", "1"}}, .body = "hello"}), body);
  EXPECT_EQ(*get(server.url(), {.method = "HEAD"}), "");
  EXPECT_EQ(*get(server.url()), body);
  const MockRequest seen = server.requests().front();
  EXPECT_EQ(seen.target, "/a/../b?c");
  EXPECT_EQ(seen.header("host"), server.authority());
  EXPECT_EQ(seen.header("x-one"), "1");
  EXPECT_EQ(seen.body, "hello");
  EXPECT_EQ(server.connections(), 1);
}

TEST_F(ClientTest, ReplacesAConnectionThatWasClosedWhileIdle) {
  const MockServer server(always({.body = "x", .ending = Ending::cut}));
  for (int round = 0; round < 3; ++round) EXPECT_EQ(*get(server.url()), "x");
}

TEST_F(ClientTest, ReadsEveryFraming) {
  for (const char* wire :
       {"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1;x=y\r\nc\r\n0\r\n\r\n",
        "HTTP/1.0 200 OK\r\n\r\nabc", "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabc"}) {
    const MockServer server(always({.status = 0, .body = wire, .ending = Ending::cut}));
    EXPECT_EQ(*get(server.url()), "abc") << wire;
  }
}

TEST_F(ClientTest, AShortBodyIsAFault) {
  EXPECT_EQ(fault_of({.body = "abcdef", .ending = Ending::cut, .sent_bytes = 3}).kind, Fault::Kind::cut);
  EXPECT_EQ(fault_of({0, "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n", {}, Ending::cut}).kind,
            Fault::Kind::cut);
  EXPECT_EQ(fault_of({.status = 0, .ending = Ending::cut}).kind, Fault::Kind::cut);
}

TEST_F(ClientTest, BoundsWhatItHolds) {
  EXPECT_THAT(fault_of({.body = std::string((1 << 20) + 1, 'x')}).message, HasSubstr("over 1048576 bytes"));
  EXPECT_EQ(fault_of({.headers = {{"X", std::string(100'000, 'x')}}}).kind, Fault::Kind::rejected);
  EXPECT_EQ(fault_of({0, "HTTP/1.1 200 OK\r\n" + testing::repeat("A: b\r\n", 100'000)}).kind, Fault::Kind::rejected);
  EXPECT_EQ(fault_of({0, "SSH-2.0\r\n\r\n"}).kind, Fault::Kind::rejected);
}

TEST_F(ClientTest, SendsNoLineBreakInAHeader) {
  EXPECT_THAT(fault_of({}, {.headers = {{"X", "a\r\nY: b"}}}).message, HasSubstr("control character"));
}

TEST_F(ClientTest, GivesUpOnSilence) {
  const MockReply silent{.body = "abcdef", .ending = Ending::stall, .sent_bytes = 3};
  EXPECT_EQ(fault_of(silent, {.time_limit = 100ms}).kind, Fault::Kind::stalled);
  const MockServer server(always({.status = 0, .ending = Ending::stall}));
  Client impatient({.stall_timeout = 100ms}, stop_);
  EXPECT_EQ(impatient.send({.url = *Url::parse(server.url())}).error().kind, Fault::Kind::stalled);
}

TEST_F(ClientTest, StopsWhenAsked) {
  const MockServer server([&](const MockRequest&) {
    stop_.raise();
    return MockReply{.status = 0, .ending = Ending::stall};
  });
  EXPECT_EQ(get(server.url()).error().message, "interrupted");
}

TEST_F(ClientTest, NamesAClosedPort) {
  const std::string url = MockServer(always({})).url();
  EXPECT_THAT(get(url).error().message, HasSubstr("Connection refused"));
}

TEST_F(ClientTest, TrustsOnlyKnownIssuersAndTheRightName) {
  const MockServer server(always({.body = "secure"}), MockServer::Security::tls);
  EXPECT_THAT(get(server.url()).error().message, HasSubstr("not trusted"));
  variables_.set("SSL_CERT_FILE", scratch_.write("root.pem", server.certificate()));
  EXPECT_EQ(*get(server.url()), "secure");
  EXPECT_THAT(get("https://localhost:" + std::to_string(server.port())).error().message, HasSubstr("mismatch"));
  EXPECT_EQ(server.requests().size(), 1);
}

TEST_F(ClientTest, GoesThroughProxies) {
  const MockServer server(always({.body = "secure"}), MockServer::Security::tls);
  const MockServer proxy(
      [](const MockRequest& request) { return MockReply{.body = request.method == "GET" ? "plain" : ""}; });
  variables_.set("SSL_CERT_FILE", scratch_.write("root.pem", server.certificate()));
  variables_.set("HTTPS_PROXY", "http://a:" + std::string("%40@") + proxy.authority());
  variables_.set("http_proxy", proxy.authority());
  const std::string name = "mock.test:" + std::to_string(server.port());
  EXPECT_EQ(*get("https://" + name + "/x"), "secure");
  EXPECT_EQ(*get("http://mock.test/y"), "plain");
  variables_.set("no_proxy", "127.0.0.1");
  EXPECT_EQ(*get(server.url()), "secure");

  const std::vector<MockRequest> seen = proxy.requests();
  ASSERT_EQ(seen.size(), 2);
  EXPECT_EQ(seen[0].target, name);
  EXPECT_EQ(seen[0].header("proxy-authorization"), basic_authorization("a", "@"));
  EXPECT_EQ(seen[1].target, "http://mock.test/y");
  EXPECT_EQ(server.requests()[0].header("proxy-authorization"), "");
}

}  // namespace
}  // namespace uscan::net
