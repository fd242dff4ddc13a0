#include "uscan/net/retry.h"

#include <gmock/gmock-matchers.h>
#include <gtest/gtest.h>

#include "support/mock_server.h"

namespace uscan::net {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using testing::MockReply;
using testing::MockRequest;
using testing::MockServer;

// The last reply repeats.
MockServer::Handler in_turn(const std::vector<MockReply>& replies) {
  return
      [replies, next = size_t{0}](const MockRequest&) mutable { return replies[std::min(next++, replies.size() - 1)]; };
}

class RetryTest : public ::testing::Test {
 protected:
  void SetUp() override { USCAN_REQUIRE_PRIVATE_NETWORK(); }

  Outcome<Document> fetch(const MockServer& server, const Headers& headers = {}) {
    return retrier_.fetch({.url = Url::parse(server.url()).value(), .headers = headers}, 100,
                          Retrier::Redirects::follow);
  }

  StopFlag stop_;
  Client client_{{}, stop_};
  Retrier retrier_{client_, {.attempts = 5, .first_wait = 1ms}, nullptr};
};

TEST_F(RetryTest, OutlastsOverloadAndCuts) {
  const MockServer server(in_turn({{503},
                                   {429},
                                   {0, "", {}, MockReply::Ending::cut},
                                   {200, "whole", {}, MockReply::Ending::cut, 2},
                                   {200, "whole"}}));
  EXPECT_EQ(fetch(server)->text, "whole");
}

TEST_F(RetryTest, DoesNotRepeatARefusal) {
  const MockServer server(in_turn({{403}, {200}}));
  EXPECT_EQ(fetch(server)->response.status, 403);
}

TEST_F(RetryTest, AsksADeadServerOnlyOnceEachTime) {
  const MockServer server(in_turn({{503}}));
  for (int round = 0; round < 10; ++round) EXPECT_EQ(fetch(server)->response.status, 503);
  EXPECT_EQ(server.requests().size(), 4 * 5 + 6);
}

TEST_F(RetryTest, StopsAskingASilentServer) {
  int calls = 0;
  const auto stall = [&]() -> Outcome<> {
    ++calls;
    return Fault{Fault::Kind::stalled, "timed out"};
  };
  for (int round = 0; round < 100; ++round) EXPECT_FALSE(retrier_.repeat("silent", stall));
  EXPECT_EQ(calls, 4 * 2 + 8);
}

TEST_F(RetryTest, WaitsAsLongAsItIsAskedWithinReason) {
  const MockServer server(in_turn({{403, "", {{"Retry-After", "1"}}}, {200}, {429, "", {{"Retry-After", "86400"}}}}));
  const auto started = std::chrono::steady_clock::now();
  EXPECT_EQ(fetch(server)->response.status, 200);
  EXPECT_GE(std::chrono::steady_clock::now() - started, 1s);
  EXPECT_EQ(fetch(server)->response.status, 429);
  EXPECT_EQ(server.requests().size(), 3);
}

TEST(AskedWait, IsMeasuredOnTheServersClock) {
  const Header date{"Date", "Thu, 01 Jan 1970 00:01:40 GMT"};
  EXPECT_EQ(asked_wait({.headers = {date, {"Retry-After", "Thu, 01 Jan 1970 00:02:00 GMT"}}}), 20s);
  EXPECT_EQ(asked_wait({.headers = {date, {"X-RateLimit-Remaining", "0"}, {"X-RateLimit-Reset", "130"}}}), 30s);
  EXPECT_EQ(asked_wait({.headers = {date, {"X-RateLimit-Remaining", "9"}, {"X-RateLimit-Reset", "130"}}}),
            std::nullopt);
}

TEST_F(RetryTest, ARedirectTakesNoCredentialToAnotherOrigin) {
  const MockServer other(in_turn({{200, "there"}}));
  const MockServer server(in_turn({{302, "", {{"Location", "/moved"}}}, {307, "", {{"Location", other.url("/x")}}}}));
  EXPECT_EQ(fetch(server, {{"Authorization", "a"}, {"Private-Token", "b"}, {"Range", "bytes=1-"}})->text, "there");
  EXPECT_EQ(server.requests().at(1).header("private-token"), "b");
  const MockRequest seen = other.requests().at(0);
  EXPECT_EQ(seen.header("authorization") + seen.header("private-token"), "");
  EXPECT_EQ(seen.header("range"), "bytes=1-");
}

TEST_F(RetryTest, RefusesRedirectsThatLoopOrNameAFile) {
  EXPECT_THAT(fetch(MockServer(in_turn({{302, "", {{"Location", "/"}}}}))).error().message, HasSubstr("too often"));
  EXPECT_THAT(fetch(MockServer(in_turn({{302, "", {{"Location", "file:///x"}}}}))).error().message,
              HasSubstr("other than an http"));
}

}  // namespace
}  // namespace uscan::net
