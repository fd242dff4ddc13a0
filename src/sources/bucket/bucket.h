#pragma once

#include <functional>
#include <string>

#include "bucket/aws_settings.h"
#include "uscan/sources/bucket_page.h"

namespace uscan::sources {

// One bucket of S3, or of a store that speaks its protocol.
class Bucket {
 public:
  Bucket(Access& access, AwsSettings settings, std::string name)
      : access_(access), settings_(std::move(settings)), name_(std::move(name)) {}

  // Visits each page that could be read, even if it then fails. The first also settles the bucket's region.
  Reached<> list(const std::string& prefix, const std::function<void(std::vector<BucketObject>&)>& visit);

  // The bytes under a prefix, if one page of its listing tells.
  std::optional<uint64_t> size_if_small(const std::string& prefix);

  // Any thread may call it once list() has given the object.
  Reached<net::Response> open(const BucketObject& object, const net::Headers& headers) const;

 private:
  std::string query_for(const std::string& prefix) const;
  net::Url url_of(const std::string& key, const std::string& query) const;
  void sign(net::Request& request) const;
  Reached<BucketPage> read_page(const std::string& query, bool may_change_region);
  bool learn_region(const net::Document& reply);
  Failure refusal(const net::Response& response, std::string_view body) const;

  Access& access_;
  AwsSettings settings_;
  const std::string name_;
};

}  // namespace uscan::sources
