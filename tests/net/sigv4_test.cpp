#include "uscan/net/sigv4.h"

#include <gtest/gtest.h>

// The expected signatures are those of the examples that AWS publishes with Signature Version 4.
namespace uscan::net {
namespace {

constexpr std::time_t kTimeOfS3Examples = 1369353600;       // 20130524T000000Z
constexpr std::time_t kTimeOfGeneralExamples = 1440938160;  // 20150830T123600Z

// The two sets of examples differ in one character of the key.
AwsCredentials example_keys(char joint) {
  return {"ID", std::string("wJalrXUtnFEMI/K7MDENG") + joint + "bPxRfiCYEXAMPLEKEY"};
}

std::string signature_of(const Request& request) {
  const std::string_view header = find_header(request.headers, "authorization");
  return std::string(header.substr(header.rfind('=') + 1));
}

std::string sign_for_s3(const std::string& target, Request request = {}) {
  request.url = Url::parse("https://examplebucket.s3.amazonaws.com" + target).value();
  sign_v4(request, example_keys('/'), {"us-east-1", "s3"}, kTimeOfS3Examples);
  return signature_of(request);
}

TEST(SigV4, SignsTheS3Examples) {
  EXPECT_EQ(sign_for_s3("/test.txt", {.headers = {{"Range", "bytes=0-9"}}}),
            "f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41");
  EXPECT_EQ(sign_for_s3("/?lifecycle"), "fea454ca298b7da1c68078a5d1bdbfbbe0d65c699e0f91ac7a200a0136783543");
  EXPECT_EQ(sign_for_s3("/?prefix=J&max-keys=2"), "34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7");
  EXPECT_EQ(sign_for_s3("/test%24file.text", {.method = "PUT",
                                              .headers = {{"Date", "Fri, 24 May 2013 00:00:00 GMT"},
                                                          {"x-amz-storage-class", "REDUCED_REDUNDANCY"}},
                                              .body = "Welcome to Amazon S3."}),
            "98ad721746da40c64f1a55b78f14c238d841ea1380cd77a1b5971af0ece108bd");
}

TEST(SigV4, SignsTheIamExample) {
  Request request{.url = Url::parse("https://iam.amazonaws.com/?Action=ListUsers&Version=2010-05-08").value(),
                  .headers = {{"Content-Type", "application/x-www-form-urlencoded; charset=utf-8"}}};
  sign_v4(request, example_keys('+'), {"us-east-1", "iam"}, kTimeOfGeneralExamples);
  EXPECT_EQ(signature_of(request), "5d672d79c15b13162d9279b0855cfba6789a8edb4c82c400e06b5924a6f2b5d7");
}

TEST(SigV4, SignsTheSessionToken) {
  Request request{.url = Url::parse("https://s3.test/").value()};
  sign_v4(request, {"ID", "s", "t"}, {"r", "s3"});
  EXPECT_EQ(find_header(request.headers, "x-amz-security-token"), "t");
  EXPECT_NE(
      find_header(request.headers, "authorization").find("=host;x-amz-content-sha256;x-amz-date;x-amz-security-token,"),
      std::string::npos);
}

}  // namespace
}  // namespace uscan::net
