#include "uscan/sources/remote_target.h"

#include <sys/stat.h>

#include <array>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::sources {
namespace {

using Parsed = Result<RemoteTarget>;

constexpr size_t kNone = std::string_view::npos;
constexpr std::string_view kSchemeEnd = "://";
constexpr ByteSet kInScheme = ByteSet::alnum_and("+");
constexpr ByteSet kInName = ByteSet::alnum_and("-._");
constexpr ByteSet kInImageName("abcdefghijklmnopqrstuvwxyz0123456789-._");
constexpr ByteSet kLowerHex("0123456789abcdef");
constexpr size_t kLongestTag = 128;

struct KnownForge {
  Forge::Kind kind;
  std::string_view name;
  std::string_view public_host;
};
constexpr std::array<KnownForge, 3> kForges = {{{Forge::Kind::github, "github", "github.com"},
                                                {Forge::Kind::gitlab, "gitlab", "gitlab.com"},
                                                {Forge::Kind::gitea, "gitea", ""}}};

bool is_made_of(std::string_view text, const ByteSet& bytes) {
  return !text.empty() && std::ranges::all_of(text, [&](char c) { return bytes.has(c); });
}

// Names between single slashes, none of which would move a request elsewhere.
bool is_path_of(std::string_view path, const ByteSet& bytes) {
  if (path.empty() || path.ends_with('/')) return false;
  while (!path.empty()) {
    const std::string_view name = take_field(path, '/');
    if (!is_made_of(name, bytes) || name == "." || name == "..") return false;
  }
  return true;
}

bool has_control(std::string_view text) {
  return std::ranges::any_of(text, [](unsigned char c) { return c < ' ' || c == 0x7F; });
}

// A password may hold any character, so all before the last '@' goes. So does a query, which may be a token.
std::string without_credentials(std::string_view path) {
  const size_t start = path.find(kSchemeEnd) + kSchemeEnd.size();
  std::string_view rest = path.substr(start);
  std::string text(path.substr(0, start));
  if (const size_t at = rest.rfind('@'); at != kNone) {
    text += "...";
    rest.remove_prefix(at);
  }
  return text.append(rest.substr(0, rest.find('?')));
}

std::optional<Forge> public_forge_at(const net::Url& url) {
  for (const KnownForge& forge : kForges) {
    if (url.tls && url.authority() == forge.public_host) return Forge{forge.kind, url.with_target("/")};
  }
  return std::nullopt;
}

Parsed parse_web_repository(std::string_view text) {
  const std::optional<net::Url> url = net::Url::parse(text);
  if (!url || url->target == "/" || text.find_first_of("?#") != kNone) return Error{"expected https://HOST/REPOSITORY"};
  return RemoteTarget(RepositoryTarget{url->text(), url->user_info, public_forge_at(*url)});
}

// ssh takes no password from a URL. The user's name is part of the address.
Parsed parse_ssh_repository(std::string_view rest) {
  std::string_view host = take_field(rest, '/');
  std::string user;
  if (const size_t at = host.rfind('@'); at != kNone) {
    user = std::string(host.substr(0, std::min(at, host.find(':')))) + '@';
    host.remove_prefix(at + 1);
  }
  const std::string address = user.append(host);
  if (rest.empty() || !net::Url::parse("http://" + address) || address.starts_with('-') || host.starts_with('-')) {
    return Error{"expected ssh://[USER@]HOST/REPOSITORY"};
  }
  return RemoteTarget(RepositoryTarget{"ssh://" + address + '/' + std::string(rest)});
}

Parsed parse_file_repository(std::string_view rest) {
  if (rest.starts_with("localhost/")) rest.remove_prefix(rest.find('/'));
  if (!rest.starts_with('/')) return Error{"expected file:///ABSOLUTE/PATH"};
  return RemoteTarget(RepositoryTarget{"file://" + std::string(rest)});
}

// `transport` is empty for the public host.
Parsed parse_forge(const KnownForge& known, std::string_view transport, std::string_view rest, std::string_view text) {
  const std::string name(known.name);
  const Error malformed{"expected " + (known.public_host.empty() ? "" : name + "://OWNER or ") + name +
                        "+https://HOST/OWNER, with no credentials in it"};
  while (rest.ends_with('/')) rest.remove_suffix(1);
  const std::string_view host = transport.empty() ? known.public_host : take_field(rest, '/');
  const std::optional<net::Url> site =
      net::Url::parse(std::string(transport.empty() ? "https" : transport).append(kSchemeEnd).append(host));
  if (!site || host.find_first_of("@?#") != kNone || !is_path_of(rest, kInName)) return malformed;

  Forge forge{known.kind, *site};
  const size_t last_slash = rest.rfind('/');
  if (last_slash != kNone && rest.ends_with(".git")) {
    return RemoteTarget(RepositoryTarget{site->text().append(rest), "", forge});
  }
  if (last_slash != kNone && known.kind == Forge::Kind::github) {
    return Error{malformed.message + "; the name of a single repository ends in .git"};
  }
  if (last_slash != kNone && known.kind == Forge::Kind::gitea) {
    forge.site.target += rest.substr(0, last_slash + 1);
    rest.remove_prefix(last_slash + 1);
  }
  return RemoteTarget(OwnerTarget{std::string(text), forge, std::string(rest)});
}

bool is_registry_host(std::string_view part) { return part.find_first_of(".:") != kNone || part == "localhost"; }

Parsed parse_image(bool tls, std::string_view rest, std::string_view text) {
  const Error malformed{"expected docker://[HOST/]NAME[:TAG][@DIGEST], with NAME in lower case"};
  std::string_view host = kDockerHub;
  if (const size_t slash = rest.find('/'); slash != kNone && is_registry_host(rest.substr(0, slash))) {
    host = take_field(rest, '/');
    if (host == "docker.io" || host == "index.docker.io") host = kDockerHub;
  }
  const std::optional<net::Url> registry = net::Url::parse((tls ? "https://" : "http://") + std::string(host));
  const std::string_view repository = rest.substr(0, rest.find_first_of(":@"));
  if (!registry || host.find_first_of("@?#") != kNone || !is_path_of(repository, kInImageName)) return malformed;
  if (!tls && host == kDockerHub) return Error{"expected docker+http://HOST/NAME; Docker Hub needs TLS"};

  const std::string_view suffix = rest.substr(repository.size());
  const size_t at = suffix.find('@');
  const std::string_view tag = suffix.starts_with(':') ? suffix.substr(0, at).substr(1) : "latest";
  if (!is_image_tag(tag) || (at != kNone && !is_image_digest(suffix.substr(at + 1)))) return malformed;
  const bool is_official = host == kDockerHub && repository.find('/') == kNone;
  return RemoteTarget(ImageTarget{.name = std::string(text.substr(0, text.size() - suffix.size())),
                                  .suffix = std::string(suffix),
                                  .registry = *registry,
                                  .repository = (is_official ? "library/" : "") + std::string(repository),
                                  .reference = std::string(at == kNone ? tag : suffix.substr(at + 1))});
}

Parsed parse_bucket(std::string_view rest) {
  const std::string_view bucket = take_field(rest, '/');
  if (!is_path_of(bucket, kInName)) return Error{"expected s3://BUCKET or s3://BUCKET/PREFIX"};
  return RemoteTarget(BucketTarget{std::string(bucket), std::string(rest)});
}

Parsed parse_by_scheme(std::string_view path) {
  const std::string scheme = lowered(path.substr(0, path.find(kSchemeEnd)));
  const std::string_view rest = path.substr(scheme.size() + kSchemeEnd.size());
  if (scheme == "s3") return parse_bucket(rest);
  if (has_control(rest)) return Error{"it holds a control character"};
  if (scheme == "https" || scheme == "http") return parse_web_repository(path);
  if (scheme == "ssh") return parse_ssh_repository(rest);
  if (scheme == "file") return parse_file_repository(rest);
  if (scheme == "docker" || scheme == "docker+http") return parse_image(scheme == "docker", rest, path);
  for (const KnownForge& forge : kForges) {
    if (scheme == forge.name) return parse_forge(forge, "", rest, path);
    for (const char* transport : {"https", "http"}) {
      if (scheme == std::string(forge.name) + '+' + transport) return parse_forge(forge, transport, rest, path);
    }
  }
  return Error{
      "no such file, and no such kind of remote target; those are https, http, ssh, file, github, gitlab, "
      "gitea+https, docker and s3"};
}

}  // namespace

std::string_view Forge::name() const { return kForges.at(static_cast<size_t>(kind)).name; }

std::string RepositoryTarget::text() const {
  const std::optional<net::Url> parsed = net::Url::parse(url);
  const bool needs_naming = forge && parsed && !public_forge_at(*parsed);
  return needs_naming ? std::string(forge->name()) + '+' + url : url;
}

bool has_scheme(std::string_view path) {
  const size_t end = path.find(kSchemeEnd);
  return end != kNone && is_made_of(path.substr(0, end), kInScheme);
}

bool is_remote(const std::string& path) {
  struct stat status {};
  return has_scheme(path) && ::lstat(path.c_str(), &status) != 0;
}

Result<RemoteTarget> parse_remote_target(std::string_view path) {
  Parsed target = parse_by_scheme(path);
  if (!target) return Error{without_credentials(path) + ": " + target.error().message};
  return target;
}

bool is_image_tag(std::string_view text) {
  return is_made_of(text, kInName) && is_word(text.front()) && text.size() <= kLongestTag;
}

bool is_image_digest(std::string_view text) {
  const std::string_view algorithm = take_field(text, ':');
  const bool has_its_size =
      (algorithm == "sha256" && text.size() == 64) || (algorithm == "sha512" && text.size() == 128);
  return has_its_size && is_made_of(text, kLowerHex);
}

}  // namespace uscan::sources
