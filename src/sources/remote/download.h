#pragma once

#include <functional>
#include <optional>

#include "remote/access.h"
#include "uscan/base/byte_source.h"

namespace uscan::sources {

// A blob or an object as a stream. It is asked for on the first read, and after a cut from where it broke off.
class Download final : public ByteSource {
 public:
  // Sends the request with these headers added. A reply other than a success is a failure.
  using Open = std::function<Reached<net::Response>(const net::Headers&)>;

  // Without a digest to check, only the ETag shows that the parts belong together.
  enum class Identity : uint8_t { digest, etag };

  Download(Access& access, Open open, Identity identity, std::optional<uint64_t> expected_size)
      : open_(std::move(open)),
        identity_(identity),
        expected_size_(expected_size),
        backoff_(access.retrier().backoff()) {}

  ReadResult read(std::span<char> into) override;

 private:
  Reached<> connect();
  net::Outcome<size_t> read_new_bytes(std::span<char> into);

  Open open_;
  Identity identity_;
  std::optional<uint64_t> expected_size_;
  net::Backoff backoff_;
  std::optional<net::Response> response_;
  std::string etag_;
  uint64_t position_ = 0;
  uint64_t repeated_ = 0;  // Bytes at the front of the reply that were delivered before.
  std::optional<Failure> failure_;
};

}  // namespace uscan::sources
