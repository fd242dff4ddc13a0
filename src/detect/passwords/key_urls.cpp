#include <algorithm>

#include "finders.h"

// Keys that a URL carries under no telling name.
namespace uscan::detect::passwords {
namespace {

constexpr ByteSet kKeyChars = ByteSet::alnum_and("_-");
constexpr size_t kShortestKey = 16;
constexpr size_t kShortestAnywhere = 32;  // With no known host. Ids are shorter.

// The host's last label but one.
std::string_view domain_of(std::string_view host) {
  host = host.substr(0, host.rfind('.'));
  return host.substr(host.rfind('.') + 1);
}

void find_in_path(Search& search, Span host) {
  static constexpr ByteSet kStepChars = ByteSet::alnum_and("_-.");
  constexpr int kMostSteps = 6;
  const Haystack& text = search.text;
  Span step{host.end, host.end};
  for (int count = 0; count < kMostSteps && text[step.end] == '/'; ++count) {
    step = {step.end + 1, text.skip(step.end + 1, kStepChars)};
    const Span key{step.begin, text.skip(step.begin, kKeyChars)};
    const Shape shape = key.size() >= kShortestKey ? shape_of(text[key]) : Shape::none;
    if (shape == Shape::random || shape == Shape::uuid) {
      return search.offer({host, key, Promise::token, Footing::plain, Kind::url_query_secret}, shape);
    }
  }
}

void find_in_query(Search& search, Span host, std::string_view parameter) {
  static constexpr ByteSet kStops("?&; \t\r\n\"'`<>");
  static constexpr ByteSet kJoints("?&;");
  static constexpr ByteSet kValueChars = ByteSet::alnum_and("_-+/=%");
  constexpr size_t kReach = 600;
  const Haystack& text = search.text;
  for (size_t at = host.end; at < host.end + kReach && kJoints.has(text[at = text.until(at, kStops)]);) {
    const Span name{at + 1, at + 1 + parameter.size()};
    if (text.has(name.begin, parameter) && text[name.end] == '=') {
      const Span value{name.end + 1, text.skip(name.end + 1, kValueChars)};
      return search.offer({name, value, Promise::token, Footing::plain, Kind::url_query_secret});
    }
    ++at;
  }
}

// An API names a collection before an item, so what comes straight after its version, and is generated, is a key.
void find_after_version(Search& search, Span host) {
  const Haystack& text = search.text;
  if (text[host.end + 1] != 'v' || !is_digit(text[host.end + 2]) || text[host.end + 3] != '/') return;
  const Span key{host.end + 4, text.skip(host.end + 4, kKeyChars)};
  if (key.size() >= kShortestAnywhere && text[key.end] != '.') {
    search.offer({host, key, Promise::key, Footing::plain, Kind::url_query_secret});
  }
}

}  // namespace

void find_app_id(Search& search, size_t at) {
  const Haystack& text = search.text;
  const Span name{at, text.skip(at, kWordChars)};
  const Span key{name.end + 1, text.skip(name.end + 1, kKeyChars)};
  if ((text[at - 1] == '?' || text[at - 1] == '&') && key.size() >= kShortestAnywhere) {
    search.offer({name, key, Promise::key, Footing::plain, Kind::url_query_secret});
  }
}

void find_key_in_url(Search& search, Span host) {
  const std::string_view domain = domain_of(search.text[host]);
  const auto known = std::ranges::find(kKeyHosts, domain, &KeyHost::domain);
  if (known == kKeyHosts.end()) return find_after_version(search, host);
  if (known->parameter.empty()) return find_in_path(search, host);
  find_in_query(search, host, known->parameter);
}

}  // namespace uscan::detect::passwords
