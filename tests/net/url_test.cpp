#include "uscan/net/url.h"

#include <gtest/gtest.h>

#include "support/fixtures.h"
#include "uscan/net/message.h"
#include "uscan/net/proxy.h"

namespace uscan::net {
namespace {

Url url(std::string_view text) { return Url::parse(text).value(); }

TEST(Url, SplitsItsParts) {
  const Url parsed = url("HTTPS://me@Example.TEST:8443/a/../b?x=1#part");
  EXPECT_EQ(parsed.text(), "https://example.test:8443/a/../b?x=1");
  EXPECT_EQ(parsed.user_info, "me");
  EXPECT_EQ(parsed.path(), "/a/../b");
  EXPECT_EQ(parsed.query(), "x=1");
  EXPECT_EQ(url("http://[::1]:80?q").text(), "http://[::1]/?q");
  EXPECT_EQ(url("https://a.test:80").authority(), "a.test:80");
}

TEST(Url, RefusesWhatIsNotHttp) {
  for (const char* text :
       {"", "a.test/b", "file:///etc/passwd", "http://", "http://a.test:0", "http://a.test:65536", "http://a.test:1x",
        "http://a b/", "http://a.test/\r\nX: 1", "http://[::1", "http://a\\b/"}) {
    EXPECT_FALSE(Url::parse(text)) << text;
  }
}

TEST(Url, ResolvesReferences) {
  const Url base = url("https://a.test/v2/app/tags?n=1");
  EXPECT_EQ(base.resolve("/x?y")->text(), "https://a.test/x?y");
  EXPECT_EQ(base.resolve("?n=2")->text(), "https://a.test/v2/app/tags?n=2");
  EXPECT_EQ(base.resolve("more?a=b:c")->text(), "https://a.test/v2/app/more?a=b:c");
  EXPECT_EQ(base.resolve("//b.test/x")->text(), "https://b.test/x");
  EXPECT_EQ(base.resolve("https://a.test@b.test/")->host, "b.test");
  EXPECT_FALSE(base.resolve("file:/etc/passwd"));
  EXPECT_FALSE(base.same_origin(url("http://a.test:443")));
  EXPECT_FALSE(base.same_origin(url("https://a.test:444")));
}

TEST(Url, PercentEncodingLosesNothing) {
  EXPECT_EQ(percent_encode("a b+/~\xC3\xA9", "/"), "a%20b%2B/~%C3%A9");
  EXPECT_EQ(percent_decode("100%+%4%zz%41"), "100%+%4%zzA");
  testing::Random random;
  for (size_t size = 0; size < 200; ++size) {
    const std::string bytes = random.bytes(size);
    EXPECT_EQ(percent_decode(percent_encode(bytes)), bytes);
  }
}

TEST(Link, FindsTheNextPage) {
  const auto next = [](const std::string& value) { return Response{.headers = {{"LINK", value}}}.next_link(); };
  EXPECT_EQ(next(R"(</a?x=1,2>; rel="prev", </b>; rel="next", </c>; rel="last")"), "/b");
  EXPECT_EQ(next("</b>;rel=next,</c>;rel=last"), "/b");
  EXPECT_EQ(next(R"(</b>; title="x"; REL="last Next")"), "/b");
  EXPECT_EQ(next(R"(</next>; rel="prev")"), std::nullopt);
}

TEST(NoProxy, CoversDomainsPortsAndRanges) {
  for (const char* list : {"*", "b.test", ".b.test", "*.b.test", "x, A.B.test:8080"}) {
    EXPECT_TRUE(is_exempt_from_proxy(url("http://a.b.test:8080"), list)) << list;
  }
  for (const char* list : {"", ",", "ab.test", ".est", "b.test:80"}) {
    EXPECT_FALSE(is_exempt_from_proxy(url("http://a.b.test:8080"), list)) << list;
  }
  EXPECT_TRUE(is_exempt_from_proxy(url("http://10.1.2.3"), "10.0.0.0/15"));
  EXPECT_FALSE(is_exempt_from_proxy(url("http://10.2.2.3"), "10.0.0.0/15"));
  EXPECT_TRUE(is_exempt_from_proxy(url("http://[::1]:1"), "::1"));
}

}  // namespace
}  // namespace uscan::net
