#include <gtest/gtest.h>

#include "uscan/sources/bucket_page.h"
#include "uscan/sources/image_manifest.h"

namespace uscan::sources {
namespace {

TEST(Challenge, PrefersBearerAndReadsQuotedValues) {
  const Challenge challenge =
      parse_challenge(
          R"(Basic realm="x", bearer Realm="https://a.test/t",scope="r:a:pull,push", service=s, Basic realm="y")")
          .value();
  EXPECT_TRUE(challenge.is_bearer);
  EXPECT_EQ(challenge.realm + ' ' + challenge.scope + ' ' + challenge.service, "https://a.test/t r:a:pull,push s");
  EXPECT_FALSE(parse_challenge("Negotiate"));
}

TEST(BucketPage, DecodesKeysOnlyIfTheyAreSaidToBeEncoded) {
  const std::string start =
      "<ListVersionsResult><IsTruncated>true</IsTruncated><NextKeyMarker>a+%2B</NextKeyMarker>"
      "<NextVersionIdMarker>v+1</NextVersionIdMarker><DeleteMarker><Key>gone</Key></DeleteMarker>"
      "<Version><Key>a+%2B</Key><VersionId>v+1</VersionId><Size>7</Size></Version>";
  EXPECT_EQ(parse_bucket_page(start + "</ListVersionsResult>").value().objects.at(0).key, "a+%2B");
  const BucketPage page = parse_bucket_page(start + "<EncodingType>url</EncodingType></ListVersionsResult>").value();
  ASSERT_EQ(page.objects.size(), 1);
  EXPECT_EQ(page.objects[0].key + '|' + page.objects[0].version, "a +|v+1");
  EXPECT_EQ(page.next_query, "&key-marker=a%20%2B&version-id-marker=v%2B1");
}

TEST(BucketPage, IsNothingUnlessItSaysThatItIsWhole) {
  const std::string whole = "<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>";
  EXPECT_TRUE(parse_bucket_page(whole));
  EXPECT_FALSE(parse_bucket_page(whole.substr(0, whole.size() - 1)));
  EXPECT_FALSE(parse_bucket_page("<!DOCTYPE a [<!ENTITY b 'c'>]>" + whole));
  EXPECT_FALSE(parse_bucket_page("<ListBucketResult/>"));
  EXPECT_FALSE(parse_bucket_page("<html><IsTruncated>false</IsTruncated></html>"));
}

}  // namespace
}  // namespace uscan::sources
