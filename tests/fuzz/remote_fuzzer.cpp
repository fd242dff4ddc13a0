// What servers send, and the names of remote targets.
#include <cstdlib>

#include "uscan/net/retry.h"
#include "uscan/sources/bucket_page.h"
#include "uscan/sources/image_manifest.h"
#include "uscan/sources/remote_target.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace uscan;
  const std::string text(reinterpret_cast<const char*>(data), size);
  static_cast<void>(sources::parse_manifest(text));
  sources::parse_challenge(text);
  sources::parse_bucket_page(text);
  sources::parse_bucket_page("<ListBucketResult><IsTruncated>true</IsTruncated>" + text + "</ListBucketResult>");
  sources::parse_bucket_error(text);
  for (const char* scheme : {"https://", "ssh://", "gitea+http://", "docker://", "s3://"}) {
    static_cast<void>(sources::parse_remote_target(scheme + text));
  }

  const net::Response response{.headers = {{"Link", text}, {"Retry-After", text}}};
  response.next_link();
  net::asked_wait(response);
  // Credentials follow the origin, so a URL must read back as the one that was checked.
  if (const std::optional<net::Url> url = net::Url{.host = "a.test"}.resolve(text)) {
    const std::optional<net::Url> again = net::Url::parse(url->text());
    if (!again || !again->same_origin(*url) || again->target != url->target) std::abort();
  }
  return 0;
}
