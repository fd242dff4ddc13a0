#include "forge/repositories.h"

#include <set>

#include "forge/listing.h"
#include "forge/token.h"

namespace uscan::sources {
namespace {

std::string without_suffix(std::string url) {
  while (url.ends_with('/')) url.pop_back();
  if (url.ends_with(".git")) url.resize(url.rfind('.'));
  return url;
}

// A host may name any URL: a local file is refused, and another origin gets no token.
Reached<RepositoryTarget> target_of(const ListedRepository& listed, const Forge& forge) {
  const std::optional<net::Url> url = net::Url::parse(listed.clone_url);
  const Result<RemoteTarget> parsed = url ? parse_remote_target(url->text()) : Error{};
  if (!url || !parsed) return Failure{ErrorReason::denied, "its clone URL is refused, as it is no http or https URL"};
  const bool takes_token = url->same_origin(forge.site) && !token_for(forge).value.empty();
  return RepositoryTarget{url->text(), "", takes_token ? std::optional(forge) : std::nullopt};
}

class Gathering {
 public:
  Gathering(Access& access, model::Tally& tally) : access_(access), tally_(tally) {}

  void add(const RepositoryTarget& target) {
    if (is_new(target)) repositories.push_back({target});
  }

  void add(const OwnerTarget& owner) {
    for (const ListedRepository& listed : list_repositories(access_, owner)) {
      const bool is_wanted = (!listed.is_fork || access_.options().remote.forks) &&
                             access_.options().filter.shard.holds(listed.name.empty() ? listed.clone_url : listed.name);
      const Reached<RepositoryTarget> target = target_of(listed, owner.forge);
      if (!target) {
        if (is_wanted) access_.fail(access_.quote(listed.name), owner.text, target.error());
      } else if (!is_wanted) {
        tally_.pass_over(access_.sink(), {target->url, target->url}, SkipReason::excluded);
      } else {
        add_listed(*target, listed);
      }
    }
  }

  std::vector<RemoteRepository> repositories;

 private:
  void add_listed(RepositoryTarget target, const ListedRepository& listed) {
    if (is_new(target)) repositories.push_back({.target = target, .is_of_owner = true, .size = listed.size});
    target.url = without_suffix(target.url) + ".wiki.git";
    if (listed.may_have_wiki && is_new(target)) {
      repositories.push_back({.target = target, .is_of_owner = true, .is_guessed = true});
    }
  }

  // Two folders may differ by just that suffix.
  bool is_new(const RepositoryTarget& target) {
    return seen_.insert(target.url.starts_with("http") ? without_suffix(target.url) : target.url).second;
  }

  Access& access_;
  model::Tally& tally_;
  std::set<std::string> seen_;
};

}  // namespace

// A host asks a stranger to log in rather than say that something is not there.
bool RemoteRepository::is_absent(const Failure& failure) const {
  const bool is_stranger = !target.forge;
  return is_guessed &&
         (failure.reason == ErrorReason::missing || (failure.reason == ErrorReason::denied && is_stranger));
}

std::vector<RemoteRepository> gather_repositories(Access& access, const std::vector<RemoteTarget>& targets,
                                                  model::Tally& tally) {
  Gathering gathering(access, tally);
  for (const RemoteTarget& target : targets) {
    if (const auto* repository = std::get_if<RepositoryTarget>(&target)) gathering.add(*repository);
    if (const auto* owner = std::get_if<OwnerTarget>(&target)) gathering.add(*owner);
  }
  return std::move(gathering.repositories);
}

}  // namespace uscan::sources
