#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "image/docker_login.h"
#include "remote/access.h"
#include "uscan/sources/image_manifest.h"

namespace uscan::sources {

// One repository of a registry. It logs in when it is challenged, and again when its token has expired. Threads share
// it.
class Registry {
 public:
  Registry(Access& access, ImageTarget image) : access_(access), image_(std::move(image)) {}

  const net::Url& url() const { return image_.registry; }

  // Adds as many as could be listed, even if it fails.
  Reached<> list_tags(std::vector<std::string>& tags);

  // `reference` is a valid tag or digest.
  Reached<net::Document> fetch_manifest(const std::string& reference);
  Reached<net::Response> open_blob(const std::string& digest, const net::Headers& headers);

 private:
  net::Url url_of(const std::string& path) const { return url().with_target("/v2/" + image_.repository + '/' + path); }
  Reached<net::Document> fetch(const net::Request& request);

  // Calls `send` with the Authorization header added, and again after answering a challenge.
  Reached<net::Document> send_logged_in(const net::Request& request,
                                        const std::function<net::Outcome<net::Document>(const net::Request&)>& send);

  // These three need the mutex held.
  Reached<> answer(const net::Response& response);
  Reached<std::string> fetch_token(const Challenge& challenge);
  Failure refusal(const net::Document& reply) const;

  Access& access_;
  const ImageTarget image_;
  std::mutex mutex_;
  bool has_looked_for_login_ = false;
  std::optional<DockerLogin> login_;
  std::string authorization_;
};

}  // namespace uscan::sources
