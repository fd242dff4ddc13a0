#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What S3 says.
namespace uscan::sources {

struct BucketObject {
  std::string key;
  std::string version;
  std::string etag;
  std::optional<uint64_t> size;
};

// One page of a listing of objects or of versions. Delete markers are left out.
struct BucketPage {
  std::vector<BucketObject> objects;
  bool is_truncated = false;
  std::string next_query;  // The parameters that ask for the next page, each after a '&'. Empty if it named none.
};

// Nothing unless it is a whole listing that says whether more follows.
std::optional<BucketPage> parse_bucket_page(std::string_view xml);

struct BucketError {
  std::string code;
  std::string message;
  std::string region;
};

// As much as can be made out.
BucketError parse_bucket_error(std::string_view xml);

}  // namespace uscan::sources
