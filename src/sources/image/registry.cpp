#include "image/registry.h"

#include <set>

#include "remote/json.h"
#include "uscan/base/ascii.h"

namespace uscan::sources {
namespace {

constexpr size_t kLargestDocument = size_t{4} << 20;
constexpr size_t kLongestExplanation = 16384;
constexpr size_t kMostTags = 100'000;
constexpr size_t kTagsPerPage = 1000;
// A new token may expire too while its request waits for another's retries.
constexpr int kMostLogins = 3;

// Given no list, a registry hides OCI images and turns Docker's into schema 1.
constexpr const char* kManifestTypes =
    "application/vnd.oci.image.index.v1+json, application/vnd.oci.image.manifest.v1+json, "
    "application/vnd.docker.distribution.manifest.list.v2+json, application/vnd.docker.distribution.manifest.v2+json";

std::string explanation_in(std::string_view body) {
  const Json json = Json::parse(body);
  const std::vector<Json> errors = json["errors"].elements();
  if (errors.empty()) return json["details"].text();
  const std::string message = errors.front()["message"].text();
  return message.empty() ? errors.front()["code"].text() : message;
}

// Bearer is the better offer, if there are several.
std::optional<Challenge> challenge_in(const net::Response& response) {
  std::string offers;
  for (const net::Header& header : response.headers) {
    if (equal_ignoring_case(header.name, "www-authenticate")) offers += header.value + ", ";
  }
  return parse_challenge(offers);
}

}  // namespace

Reached<> Registry::list_tags(std::vector<std::string>& tags) {
  const std::string first = "tags/list?n=" + std::to_string(kTagsPerPage);
  std::set<std::string> seen;
  PageGuard guard;
  bool uses_links = false;
  bool is_guess = false;
  for (net::Url page_url = url_of(first);;) {
    const Reached<net::Document> reply = fetch({.url = page_url});
    if (!reply) return is_guess && reply.error().reason == ErrorReason::missing ? Reached<>() : reply.error();
    const Json json = Json::parse(reply->text);
    if (!json.is_object())
      return Failure{ErrorReason::network, "the registry sent something other than a list of tags"};
    const std::vector<Json> page = json["tags"].elements();
    const size_t known = tags.size();
    for (const Json& tag : page) {
      if (seen.insert(tag.text()).second) tags.push_back(tag.text());
    }
    if (tags.size() > kMostTags) return Failure{ErrorReason::limit, "it has too many tags to hold"};
    const bool had_news = tags.size() > known;

    Reached<std::optional<net::Url>> next = next_page(reply->response, url());
    if (!next) return next.error();
    // A short page need not be the last, so without links only one that brings nothing new is.
    uses_links = uses_links || next->has_value();
    is_guess = !uses_links && had_news;
    if (is_guess) *next = url_of(first + "&last=" + net::percent_encode(page.back().text()));
    if (!*next) return {};
    page_url = **next;
    // Gitea links to a next page from every page, so an empty one that leads nowhere new is the end.
    Reached<> admitted = guard.admit(page_url.target, had_news);
    if (!admitted) return page.empty() ? Reached<>() : admitted;
  }
}

Reached<net::Document> Registry::fetch_manifest(const std::string& reference) {
  return fetch({.url = url_of("manifests/" + reference), .headers = {{"Accept", kManifestTypes}}});
}

Reached<net::Response> Registry::open_blob(const std::string& digest, const net::Headers& headers) {
  const auto send = [&](const net::Request& request) -> net::Outcome<net::Document> {
    net::Outcome<net::Response> response = access_.retrier().send(request, Redirects::follow);
    if (!response) return response.error();
    std::string explanation = response->ok() ? "" : response->read_start(kLongestExplanation);
    return net::Document{std::move(*response), std::move(explanation)};
  };
  Reached<net::Document> reply = send_logged_in({.url = url_of("blobs/" + digest), .headers = headers}, send);
  if (!reply) return reply.error();
  return std::move(reply->response);
}

Reached<net::Document> Registry::fetch(const net::Request& request) {
  return send_logged_in(request, [&](const net::Request& logged_in) {
    return access_.retrier().fetch(logged_in, kLargestDocument, Redirects::follow);
  });
}

Reached<net::Document> Registry::send_logged_in(
    const net::Request& request, const std::function<net::Outcome<net::Document>(const net::Request&)>& send) {
  for (int logins = 0;; ++logins) {
    std::unique_lock lock(mutex_);
    const std::string authorization = authorization_;
    lock.unlock();
    net::Request logged_in = request;
    if (!authorization.empty()) logged_in.headers.push_back({"Authorization", authorization});
    net::Outcome<net::Document> reply = send(logged_in);
    if (!reply) return reply.error().failure();
    if (reply->response.ok()) return std::move(*reply);

    lock.lock();
    // A host that a redirect led to must not be able to ask for the credentials.
    const bool is_challenge = reply->response.status == 401 && reply->response.url.same_origin(url());
    if (!is_challenge || logins == kMostLogins) return refusal(*reply);
    if (authorization_ != authorization) continue;
    if (const Reached<> answered = answer(reply->response); !answered) return answered.error();
    // A token that is issued again may have been renewed. A password has not.
    const bool may_be_renewed = logins == 0 && authorization.starts_with("Bearer");
    if (authorization_ == authorization && !may_be_renewed) return refusal(*reply);
  }
}

Reached<> Registry::answer(const net::Response& response) {
  const std::optional<Challenge> challenge = challenge_in(response);
  if (!challenge) return {};
  if (!std::exchange(has_looked_for_login_, true)) login_ = find_docker_login(access_, image_);
  if (login_) {
    access_.hide(login_->secret);
    access_.hide(net::basic_authorization(login_->user, login_->secret).substr(sizeof "Basic"));
  }
  if (!challenge->is_bearer) {
    if (login_) authorization_ = net::basic_authorization(login_->user, login_->secret);
    return {};
  }
  const Reached<std::string> token = fetch_token(*challenge);
  if (!token) return token.error();
  access_.hide(*token);
  authorization_ = "Bearer " + *token;
  return {};
}

// The realm is often another host, as it is for Docker Hub. It is the one place beside the registry that sees the
// login.
Reached<std::string> Registry::fetch_token(const Challenge& challenge) {
  const std::optional<net::Url> realm = url().resolve(challenge.realm);
  if (!realm || challenge.realm.empty() || (url().tls && !realm->tls)) {
    return Failure{ErrorReason::denied, "the registry names no https URL to log in at"};
  }
  const std::string own_scope = "repository:" + image_.repository + ":pull";
  std::string parameters =
      "scope=" + net::percent_encode(challenge.scope.starts_with("repository:") ? challenge.scope : own_scope);
  if (!challenge.service.empty()) parameters += "&service=" + net::percent_encode(challenge.service);

  net::Request request{.url = *realm};
  if (login_ && login_->is_identity_token()) {
    request.method = "POST";
    request.headers = {{"Content-Type", "application/x-www-form-urlencoded"}};
    request.body =
        parameters + "&client_id=uscan&grant_type=refresh_token&refresh_token=" + net::percent_encode(login_->secret);
  } else {
    request.url.target += (realm->query().empty() ? '?' : '&') + parameters;
    if (login_) request.headers = {{"Authorization", net::basic_authorization(login_->user, login_->secret)}};
  }
  const net::Outcome<net::Document> reply = access_.retrier().fetch(request, kLargestDocument, Redirects::follow);
  if (!reply) return reply.error().failure();
  if (!reply->response.ok()) return refusal(*reply);
  const Json json = Json::parse(reply->text);
  for (const char* name : {"token", "access_token"}) {
    if (std::string token = json[name].text(); !token.empty()) return token;
  }
  return Failure{ErrorReason::denied, realm->authority() + " gave no token"};
}

Failure Registry::refusal(const net::Document& reply) const {
  Failure failure = access_.refusal(reply.response, explanation_in(reply.text));
  if (failure.reason == ErrorReason::denied && has_looked_for_login_ && !login_) {
    failure.message += "; no login was found for " + url().authority() + ", and 'docker login' makes one";
  }
  return failure;
}

}  // namespace uscan::sources
