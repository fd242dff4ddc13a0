#include "forge/listing.h"

#include <charconv>
#include <set>

#include "forge/token.h"
#include "remote/json.h"
#include "uscan/base/ascii.h"

namespace uscan::sources {
namespace {

using Kind = Forge::Kind;

constexpr size_t kLargestPage = size_t{8} << 20;
constexpr size_t kLargestListing = size_t{24} << 20;  // Of names and URLs: some 100,000 repositories.
constexpr size_t kOverheadPerRepository = 128;
constexpr uint64_t kKibibyte = 1024;
constexpr std::chrono::seconds kPauseThatGitHubAdvises{60};  // After a rate limit that names no time.

net::Url api_of(const Forge& forge) {
  if (forge.kind == Kind::github && forge.site.origin() == "https://github.com") return {.host = "api.github.com"};
  if (forge.kind == Kind::github) return forge.site.with_target(forge.site.target + "api/v3/");
  return forge.site.with_target(forge.site.target + (forge.kind == Kind::gitlab ? "api/v4/" : "api/v1/"));
}

ListedRepository read_repository(Kind kind, const Json& entry) {
  if (kind == Kind::gitlab) {
    const std::string wiki_level = entry["wiki_access_level"].text();
    return {.name = entry["path_with_namespace"].text(),
            .clone_url = entry["http_url_to_repo"].text(),
            .is_fork = entry["forked_from_project"].exists(),
            .may_have_wiki = entry["wiki_enabled"].is_true() || (!wiki_level.empty() && wiki_level != "disabled"),
            .size = entry["statistics"]["repository_size"].number()};
  }
  const std::optional<uint64_t> kibibytes = entry["size"].number();
  return {.name = entry["full_name"].text(),
          .clone_url = entry["clone_url"].text(),
          .is_fork = entry["fork"].is_true(),
          .may_have_wiki = entry["has_wiki"].is_true() && !entry["external_wiki"].exists(),
          .size = kibibytes ? std::optional(*kibibytes * kKibibyte) : std::nullopt};
}

size_t parse_count(std::string_view text) {
  size_t count = 0;
  std::from_chars(text.data(), text.data() + text.size(), count);
  return count;
}

// GitHub's secondary limits may show only in the words of a 403.
bool is_throttled(const net::Document& reply) {
  return net::is_rate_limit(reply.response) ||
         (reply.response.status == 403 && find_ignoring_case(reply.text, "rate limit") != std::string_view::npos);
}

class Listing {
 public:
  Listing(Access& access, const OwnerTarget& target)
      : access_(access),
        target_(target),
        kind_(target.forge.kind),
        api_(api_of(target.forge)),
        token_(token_for(target.forge)) {
    access.hide(token_.value);
  }

  std::vector<ListedRepository> run() {
    Reached<> listed = ask_who_is_logged_in();
    if (listed) listed = read_pages(of_organisation());
    const bool may_be_user = target_.owner.find('/') == std::string::npos && pages_ == 0;
    if (!listed && listed.error().reason == ErrorReason::missing && may_be_user) listed = read_pages(of_user());

    if (listed && repositories_.empty())
      listed = Failure{ErrorReason::missing, "it has no repository that can be seen"};
    if (listed && doubt_) listed = *doubt_;
    if (pages_ > 0) access_.sink().warning(account());
    if (!listed) access_.fail(target_.text, target_.text, with_advice(listed.error()));
    return std::move(repositories_);
  }

 private:
  // The orders are those that a change during the listing disturbs least.
  std::string of_organisation() const {
    if (kind_ == Kind::github)
      return "orgs/" + target_.owner + "/repos?type=all&sort=created&direction=asc&per_page=100";
    if (kind_ == Kind::gitea) return "orgs/" + target_.owner + "/repos?limit=50";
    return "groups/" + net::percent_encode(target_.owner) +
           "/projects?include_subgroups=true&with_shared=false&statistics=true&order_by=id&sort=asc&per_page=100";
  }

  std::string of_user() const {
    const std::string user = "users/" + target_.owner;
    if (kind_ == Kind::gitea) return user + "/repos?limit=50";
    if (kind_ == Kind::gitlab) return user + "/projects?statistics=true&order_by=id&sort=asc&per_page=100";
    // GitHub's listing of a user leaves out the private ones, even for that user.
    const bool is_own = equal_ignoring_case(login_, target_.owner);
    return (is_own ? "user/repos?affiliation=owner" : user + "/repos?type=owner") +
           "&sort=created&direction=asc&per_page=100";
  }

  net::Outcome<net::Document> get(const net::Url& url) {
    net::Request request{.url = url, .headers = {{"Accept", "application/json"}}};
    if (!token_.value.empty() && kind_ == Kind::gitlab) request.headers.push_back({"PRIVATE-TOKEN", token_.value});
    if (!token_.value.empty() && kind_ != Kind::gitlab)
      request.headers.push_back({"Authorization", "token " + token_.value});
    net::Outcome<net::Document> reply = access_.retrier().fetch(request, kLargestPage, Redirects::follow);
    if (!reply || kind_ != Kind::github || !is_throttled(*reply) || net::asked_wait(reply->response)) return reply;
    access_.retrier().pause(url.origin(), kPauseThatGitHubAdvises);
    return access_.retrier().fetch(request, kLargestPage, Redirects::follow);
  }

  Failure refusal(const net::Document& reply) const {
    Failure failure = access_.refusal(reply.response, Json::parse(reply.text)["message"].text());
    if (is_throttled(reply)) failure.reason = ErrorReason::network;
    return failure;
  }

  // An application's token, or one with few scopes, may list repositories and yet not ask this.
  Reached<> ask_who_is_logged_in() {
    if (token_.value.empty()) return {};
    const net::Outcome<net::Document> reply = get(api_.with_target(api_.target + "user"));
    if (!reply) return reply.error().failure();
    if (reply->response.status == 401) doubt_ = refusal(*reply);
    if (reply->response.ok()) login_ = Json::parse(reply->text)[kind_ == Kind::gitlab ? "username" : "login"].text();
    return {};
  }

  Reached<> read_pages(const std::string& first) {
    PageGuard guard;
    for (net::Url url = api_.with_target(api_.target + first);;) {
      const net::Outcome<net::Document> reply = get(url);
      if (!reply) return reply.error().failure();
      if (!reply->response.ok()) return refusal(*reply);
      const size_t known = repositories_.size();
      if (Reached<> taken = take(*reply); !taken) return taken;
      const bool had_news = repositories_.size() > known;

      Reached<std::optional<net::Url>> next = next_page(reply->response, api_);
      if (!next) return next.error();
      if (!*next && says_there_is_more(reply->response, had_news)) {
        *next = api_.with_target(api_.target + first + "&page=" + std::to_string(pages_ + 1));
      }
      if (!*next) return {};
      url = **next;
      if (Reached<> admitted = guard.admit(url.target, had_news); !admitted) return admitted;
    }
  }

  // For a page that has lost its Link header to a proxy.
  bool says_there_is_more(const net::Response& response, bool had_news) const {
    const bool falls_short = repositories_.size() < parse_count(response.header("x-total-count"));
    return !response.header("x-next-page").empty() || (had_news && falls_short);
  }

  Reached<> take(const net::Document& reply) {
    const Json page = Json::parse(reply.text);
    if (!page.is_array()) {
      return Failure{ErrorReason::network, api_.authority() + " sent something other than a list of repositories"};
    }
    ++pages_;
    if (reply.response.header("x-github-sso").starts_with("partial-results")) {
      doubt_ = {ErrorReason::denied,
                "the listing is partial, since the token is not authorised for single sign-on (SSO)"};
    }
    for (const Json& entry : page.elements()) {
      ListedRepository repository = read_repository(kind_, entry);
      if (!seen_.insert(repository.name + ' ' + repository.clone_url).second) continue;
      held_bytes_ += kOverheadPerRepository + repository.name.size() + repository.clone_url.size();
      if (held_bytes_ > kLargestListing) return Failure{ErrorReason::limit, "the listing is too long to hold"};
      repositories_.push_back(std::move(repository));
    }
    return {};
  }

  std::string account() const {
    const size_t count = repositories_.size();
    const std::string listed =
        target_.text + ": " + std::to_string(count) + (count == 1 ? " repository" : " repositories") + " listed, ";
    if (token_.value.empty()) return listed + "not logged in; set " + token_.variable + " to see private ones too";
    return listed +
           (login_.empty() ? "with a token that does not say whose it is" : "logged in as " + access_.quote(login_)) +
           "; any that it may not see are left out";
  }

  // A host says "not found" of what it will not show.
  Failure with_advice(Failure failure) const {
    if (failure.reason == ErrorReason::denied || failure.reason == ErrorReason::missing) {
      failure.message += token_.value.empty() ? "; if it is private, set " : "; check the token in ";
      failure.message += token_.variable;
    }
    return failure;
  }

  Access& access_;
  const OwnerTarget& target_;
  const Kind kind_;
  const net::Url api_;
  const ForgeToken token_;
  std::string login_;
  std::optional<Failure> doubt_;  // Why a listing that succeeds is not whole.
  size_t pages_ = 0;
  size_t held_bytes_ = 0;
  std::set<std::string> seen_;
  std::vector<ListedRepository> repositories_;
};

}  // namespace

std::vector<ListedRepository> list_repositories(Access& access, const OwnerTarget& target) {
  return Listing(access, target).run();
}

}  // namespace uscan::sources
