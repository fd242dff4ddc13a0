#include <algorithm>
#include <string>

#include "finders.h"
#include "lexer.h"

namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kUserChars = ByteSet::alnum_and("_-.%+$");

std::string percent_decoded(std::string_view value) {
  std::string plain;
  for (size_t at = 0; at < value.size(); ++at) {
    const bool is_escape = value[at] == '%' && at + 2 < value.size() && is_hex(value[at + 1]) && is_hex(value[at + 2]);
    plain += is_escape ? static_cast<char>(hex_value(value[at + 1]) * 16 + hex_value(value[at + 2])) : value[at];
    at += is_escape ? 2 : 0;
  }
  return plain;
}

Kind kind_of_url(const Search& search, Span scheme_span, std::string_view user) {
  const std::string_view scheme = search.text[scheme_span];
  if (search.text.has_before(scheme_span.begin, "jdbc:")) return Kind::jdbc_connection_string;
  if (starts_with(scheme, "postg")) return Kind::postgres_url;
  if (starts_with(scheme, "mysql") || starts_with(scheme, "mariadb")) return Kind::mysql_url;
  if (starts_with(scheme, "mongodb")) return Kind::mongodb_url;
  if (starts_with(scheme, "redis") || starts_with(scheme, "valkey")) return Kind::redis_url;
  if (starts_with(scheme, "amqp")) return Kind::amqp_url;
  return kGitUsers.has(user) || search.file.name == ".git-credentials" ? Kind::git_credentials
                                                                       : Kind::url_with_password;
}

// The domains that RFC 2606 keeps for documentation.
bool is_example_host(std::string_view host) { return starts_with(host, "@example") || contains(host, ".example"); }

// Sentry's public keys stand as users too, before a path that is only a number, and have a rule of their own.
bool is_sentry_address(const Haystack& text, size_t host_end) {
  const std::string_view path = text[Span{host_end + 1, text.skip(host_end + 1, kWordChars)}];
  return text[host_end] == '/' && !path.empty() && std::ranges::all_of(path, is_digit);
}

void find_key_as_user(Search& search, Span scheme, Span user, size_t host_end) {
  const Haystack& text = search.text;
  // Messages are named as users are, after a %3C.
  if (is_sentry_address(text, host_end) || text[user.begin] == '%') return;
  const bool is_git = contains(text.line_after(user.end, 80), "git");
  search.offer({scheme, user, Meaning(Promise::token).with(Hint::stands_as_user), Footing::plain,
                is_git ? Kind::git_credentials : Kind::url_with_password});
}

// `authority` has an @.
void find_url_login(Search& search, Span scheme, Span authority) {
  const Haystack& text = search.text;
  if (text.has(authority.begin, ":pserver:")) authority.begin += 9;  // CVS names its method first.
  const size_t sign = authority.begin + text[authority].rfind('@');
  const Span user{authority.begin,
                  authority.begin + text[Span{authority.begin, sign}].substr(0, text[authority].find(':')).size()};
  if (sign + 1 == authority.end || text[user].find_first_of("?#[") != std::string_view::npos) return;
  const Span password{std::min(user.end + 1, sign), sign};
  if (is_filler_password(text[password])) return find_key_as_user(search, scheme, user, authority.end);
  Meaning meaning;
  meaning.hints.add_if(is_example_host(text[Span{sign, text.skip(sign + 1, kNameChars)}]), Hint::example_host);
  search.offer({scheme, password, meaning, Footing::certain, kind_of_url(search, scheme, text[user])},
               percent_decoded(text[password]));
}

// People paste a generated password into a URL as it is, slashes and commas too. `start` is what comes before the
// first of those, and otherwise a host and its port. Returns where the @ after such a password is.
std::optional<size_t> end_of_unescaped_password(const Haystack& text, Span start) {
  static constexpr ByteSet kPasswordChars = ByteSet::alnum_and("+/=,_-.!#$%^*~");
  const size_t colon = text[start].find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const Span port{start.begin + colon + 1, start.end};
  if (port.size() > 1 && std::ranges::all_of(text[port], is_digit)) return std::nullopt;
  const Span password{port.begin, text.skip(port.begin, kPasswordChars)};
  if (text[password.end] != '@' || !is_alnum(text[password.end + 1])) return std::nullopt;
  return is_generated(shape_of(text[password])) ? std::optional(password.end) : std::nullopt;
}

}  // namespace

void find_in_url(Search& search, size_t at) {
  static constexpr ByteSet kAuthorityEnds(" \t\r\n/\"'`<>\\,");
  static constexpr ByteSet kHostEnds("@ \t\r\n/\"'`<>\\,");
  static constexpr ByteSet kSchemeChars = ByteSet::alnum_and("+");
  const Haystack& text = search.text;
  const Span host{at + 3, text.until(at + 3, kHostEnds, 2 * kLongestText)};
  const std::optional<size_t> sign = text[host.end] == '@' ? host.end : end_of_unescaped_password(text, host);
  if (sign) {
    find_url_login(search, {text.skip_back(at, kSchemeChars, 32), at},
                   {host.begin, text.until(*sign, kAuthorityEnds, 2 * kLongestText)});
  } else if (text[host.end] == '/') {
    find_key_in_url(search, host);
  }
}

// USER:PASSWORD@tcp(HOST)
void find_go_dsn(Search& search, size_t at) {
  static constexpr ByteSet kStops(" \t\r\n\"'`");
  const Haystack& text = search.text;
  const size_t begin = text.until_back(at, kStops);
  const size_t colon = text[Span{begin, at}].find(':');
  if (colon == std::string_view::npos || text.has(begin + colon, "://")) return;
  search.offer(
      {{begin, begin + colon}, {begin + colon + 1, at}, Promise::password, Footing::certain, Kind::mysql_go_dsn});
}

// jdbc:oracle:thin:USER/PASSWORD@HOST
void find_oracle_url(Search& search, size_t at) {
  static constexpr ByteSet kPrefixChars = ByteSet::alnum_and("_:");
  static constexpr ByteSet kStops("@ \t\r\n\"'");
  const Haystack& text = search.text;
  const size_t slash = text.skip(at, kPrefixChars);
  const size_t end = text.until(slash, kStops);
  if (text[slash] != '/' || text[end] != '@') return;
  search.offer({{at, slash}, {slash + 1, end}, Promise::password, Footing::certain, Kind::jdbc_connection_string});
}

void find_url_signature(Search& search, size_t at) {
  static constexpr ByteSet kSignatureChars = ByteSet::alnum_and("%+/=_-");
  static constexpr ByteSet kUrlEnds(" \t\r\n\"'<>");
  constexpr size_t kUrlReach = 1500;
  const Haystack& text = search.text;
  const Span name{text.skip_back(at, kUserChars, 16), text.skip(at, kWordChars)};
  const Span value{name.end + 1, text.skip(name.end + 1, kSignatureChars)};
  if (value.size() < 28 || value.size() > 140) return;
  const std::string_view url =
      text[Span{text.until_back(at, kUrlEnds, kUrlReach), text.until(at, kUrlEnds, kUrlReach)}];
  std::optional<Kind> kind;
  if (ends_with(text[name], "sig")) {
    if (contains_any(url, {"sv=2", "skn="})) kind = Kind::azure_sas_token;
    if (contains(url, "/triggers/")) kind = Kind::azure_workflow_trigger_url;
  } else if (contains_any(url, {"x-amz-credential=", "awsaccesskeyid="})) {
    kind = Kind::aws_presigned_url;
  }
  if (kind) search.offer({name, value, Promise::token, Footing::plain, kind}, percent_decoded(text[value]));
}

}  // namespace uscan::detect::passwords
