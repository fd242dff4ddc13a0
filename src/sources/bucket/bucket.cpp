#include "bucket/bucket.h"

#include <algorithm>
#include <array>

#include "uscan/base/ascii.h"

namespace uscan::sources {
namespace {

constexpr size_t kLargestPage = size_t{16} << 20;
constexpr size_t kLongestExplanation = 16384;

// These come with status 400.
constexpr std::array<std::string_view, 6> kCodesOfBadCredentials = {
    "ExpiredToken",      "InvalidToken", "InvalidTokenId", "TokenRefreshRequired", "AuthorizationHeaderMalformed",
    "InvalidAccessKeyId"};

// A dot would not fit the wildcard in the certificate.
bool fits_in_host_name(std::string_view bucket) {
  return std::ranges::all_of(bucket, [](char c) { return is_lower(c) || is_digit(c) || c == '-'; });
}

}  // namespace

Reached<> Bucket::list(const std::string& prefix, const std::function<void(std::vector<BucketObject>&)>& visit) {
  const std::string query = query_for(prefix);
  PageGuard guard;
  for (std::string next; !access_.stop().raised();) {
    Reached<BucketPage> page = read_page(query + next, next.empty());
    if (!page) return page.error();
    const bool had_news = !page->objects.empty();
    visit(page->objects);
    if (!page->is_truncated) break;
    next = page->next_query;
    if (next.empty())
      return Failure{ErrorReason::network, "the listing is cut short, and does not say where it goes on"};
    if (Reached<> admitted = guard.admit(next, had_news); !admitted) return admitted;
  }
  return {};
}

std::optional<uint64_t> Bucket::size_if_small(const std::string& prefix) {
  const Reached<BucketPage> page = read_page(query_for(prefix), true);
  if (!page || page->is_truncated) return std::nullopt;
  uint64_t size = 0;
  for (const BucketObject& object : page->objects) size += object.size.value_or(0);
  return size;
}

Reached<net::Response> Bucket::open(const BucketObject& object, const net::Headers& headers) const {
  const std::string query = object.version.empty() ? "" : "versionId=" + net::percent_encode(object.version);
  const auto prepare = [&](net::Request& request) {
    sign(request);
    // Or some stores unpack an object that is kept as gzip, and then ignore ranges. Some rewrite this, so it is not
    // signed.
    request.headers.push_back({"Accept-Encoding", "gzip"});
  };
  net::Outcome<net::Response> response =
      access_.retrier().send({.url = url_of(object.key, query), .headers = headers}, Redirects::follow, prepare);
  if (!response) return response.error().failure();
  if (!response->ok()) return refusal(*response, response->read_start(kLongestExplanation));
  return std::move(*response);
}

// Without the encoding, a key may hold characters that XML cannot.
std::string Bucket::query_for(const std::string& prefix) const {
  const std::string kind = access_.options().remote.all_versions ? "versions=" : "list-type=2";
  return kind + "&encoding-type=url&prefix=" + net::percent_encode(prefix);
}

net::Url Bucket::url_of(const std::string& key, const std::string& query) const {
  const std::string& region = settings_.region;
  net::Url url = settings_.endpoint.value_or(
      net::Url{.host = "s3." + region + (region.starts_with("cn-") ? ".amazonaws.com.cn" : ".amazonaws.com")});
  url.target = std::string(url.path());
  if (!url.target.ends_with('/')) url.target += '/';
  if (!settings_.endpoint && fits_in_host_name(name_)) {
    url.host = name_ + '.' + url.host;
  } else {
    url.target += key.empty() ? name_ : name_ + '/';
  }
  url.target += net::percent_encode(key, "/") + (query.empty() ? "" : '?' + query);
  return url;
}

void Bucket::sign(net::Request& request) const {
  if (settings_.credentials) net::sign_v4(request, *settings_.credentials, {settings_.region, "s3"});
}

Reached<BucketPage> Bucket::read_page(const std::string& query, bool may_change_region) {
  const auto prepare = [this](net::Request& request) { sign(request); };
  for (net::Backoff backoff = access_.retrier().backoff();;) {
    const net::Outcome<net::Document> reply =
        access_.retrier().fetch({.url = url_of("", query)}, kLargestPage, Redirects::refuse, prepare);
    if (!reply) return reply.error().failure();
    if (!reply->response.ok()) {
      if (std::exchange(may_change_region, false) && learn_region(*reply)) continue;
      return refusal(reply->response, reply->text);
    }
    if (std::optional<BucketPage> page = parse_bucket_page(reply->text)) return std::move(*page);
    // S3 may fail after it has sent the status.
    if (!backoff.after_refusal()) {
      return Failure{ErrorReason::network,
                     reply->response.url.authority() + " sent something other than a whole listing"};
    }
  }
}

// Gives whether the bucket turns out to be in another region.
bool Bucket::learn_region(const net::Document& reply) {
  constexpr std::string_view kHeader = "x-amz-bucket-region";
  const BucketError error = parse_bucket_error(reply.text);
  std::string region(reply.response.header(kHeader));
  if (region.empty()) region = error.region;
  const bool is_elsewhere = reply.response.status == 301 || reply.response.status == 400;
  if (region.empty() && is_elsewhere) {
    const auto head = access_.retrier().send({.method = "HEAD", .url = url_of("", "")}, Redirects::refuse,
                                             [this](net::Request& request) { sign(request); });
    if (head) region = head->header(kHeader);
  }
  if (!is_aws_region(region) || region == settings_.region) return false;
  settings_.region = region;
  return true;
}

Failure Bucket::refusal(const net::Response& response, std::string_view body) const {
  const BucketError error = parse_bucket_error(body);
  Failure failure = access_.refusal(response, error.message.empty() ? error.code : error.code + ": " + error.message);
  if (std::ranges::count(kCodesOfBadCredentials, error.code) > 0) failure.reason = ErrorReason::denied;
  if (error.code == "InvalidObjectState")
    failure.message = "it is archived (InvalidObjectState); restore it to scan it";
  return failure;
}

}  // namespace uscan::sources
