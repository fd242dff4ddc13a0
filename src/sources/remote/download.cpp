#include "remote/download.h"

namespace uscan::sources {
namespace {

// Otherwise only the closing of the connection ends it, and a cut looks the same.
bool marks_its_end(const net::Response& response) {
  return !response.header("content-length").empty() || !response.header("transfer-encoding").empty();
}

}  // namespace

ReadResult Download::read(std::span<char> into) {
  while (!failure_) {
    if (!response_) {
      if (const Reached<> connected = connect(); !connected) failure_ = connected.error();
      continue;
    }
    const net::Outcome<size_t> got = read_new_bytes(into);
    if (got) {
      position_ += *got;
      backoff_.reset();
      return *got;
    }
    response_.reset();
    if (!backoff_.after(got.error())) failure_ = got.error().failure();
  }
  return *failure_;
}

Reached<> Download::connect() {
  // All that was expected may have come already, and a range that starts at the end is refused.
  const uint64_t start = position_ > 0 && position_ == expected_size_ ? position_ - 1 : position_;
  net::Headers headers;
  if (start > 0) headers.push_back({"Range", "bytes=" + std::to_string(start) + '-'});
  if (position_ > 0 && !etag_.empty()) headers.push_back({"If-Match", etag_});
  Reached<net::Response> response = open_(headers);
  if (!response) return response.error();

  const std::string_view etag = identity_ == Identity::etag ? response->header("etag") : "";
  if (position_ == 0) etag_ = etag;
  if (!etag.empty() && etag != etag_) return Failure{ErrorReason::network, "it changed while it was being read"};
  const bool is_part = response->status == 206;
  if (is_part && !response->header("content-range").starts_with("bytes " + std::to_string(start) + '-')) {
    return Failure{ErrorReason::network, response->url.authority() + " sent another range than was asked for"};
  }
  repeated_ = is_part ? position_ - start : position_;
  response_ = std::move(*response);
  return {};
}

net::Outcome<size_t> Download::read_new_bytes(std::span<char> into) {
  const auto cut = [&] {
    return net::Fault{net::Fault::Kind::cut, response_->url.authority() + " closed the connection too soon"};
  };
  while (repeated_ > 0) {
    net::Outcome<size_t> got = response_->body->read(into.first(std::min<uint64_t>(into.size(), repeated_)));
    if (!got) return got;
    if (*got == 0) return cut();
    repeated_ -= *got;
  }
  net::Outcome<size_t> got = response_->body->read(into);
  const bool ends_early = got && *got == 0 && !into.empty() && position_ < expected_size_;
  if (ends_early && !marks_its_end(*response_)) return cut();
  return got;
}

}  // namespace uscan::sources
