#include "uscan/net/proxy.h"

#include <arpa/inet.h>

#include <array>
#include <charconv>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/net/environment.h"

namespace uscan::net {
namespace {

bool is_in_range(const std::string& host, std::string_view range) {
  const std::string network(take_field(range, '/'));
  const int family = network.find(':') == std::string::npos ? AF_INET : AF_INET6;
  std::array<unsigned char, 16> ours{};
  std::array<unsigned char, 16> theirs{};
  size_t bits = 0;
  if (inet_pton(family, host.c_str(), ours.data()) != 1 || inet_pton(family, network.c_str(), theirs.data()) != 1 ||
      std::from_chars(range.data(), range.data() + range.size(), bits).ec != std::errc()) {
    return false;
  }
  for (size_t bit = 0; bit < std::min(bits, 8 * ours.size()); ++bit) {
    if (((ours[bit / 8] ^ theirs[bit / 8]) & (0x80 >> bit % 8)) != 0) return false;
  }
  return true;
}

bool covers(std::string_view entry, const Url& url) {
  if (entry == "*" || entry == url.host) return true;
  if (entry.find('/') != std::string_view::npos) return is_in_range(url.host, entry);
  if (const std::string port = ':' + std::to_string(url.port); entry.ends_with(port)) entry.remove_suffix(port.size());
  if (entry.starts_with('[') && entry.ends_with(']')) entry = entry.substr(1, entry.size() - 2);
  if (entry.starts_with('*')) entry.remove_prefix(1);
  if (entry.starts_with('.')) entry.remove_prefix(1);
  return !entry.empty() && ('.' + url.host).ends_with('.' + std::string(entry));
}

}  // namespace

bool is_exempt_from_proxy(const Url& url, std::string_view list) {
  std::string entries = lowered(list);
  std::ranges::replace_if(entries, is_space, ',');
  for (std::string_view rest = entries; !rest.empty();) {
    if (covers(take_field(rest, ','), url)) return true;
  }
  return false;
}

Outcome<std::optional<Url>> proxy_for(const Url& url) {
  std::string setting = url.tls ? first_variable({"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"})
                                : first_variable({"http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"});
  if (setting.empty() || is_exempt_from_proxy(url, first_variable({"no_proxy", "NO_PROXY"}))) {
    return std::optional<Url>();
  }
  if (setting.find("://") == std::string::npos) setting.insert(0, "http://");
  if (std::optional<Url> proxy = Url::parse(setting)) return proxy;
  // The setting is not quoted, since it may hold a password.
  return Fault{Fault::Kind::rejected, "the proxy variable for " + url.origin() + " is not an http or https URL"};
}

}  // namespace uscan::net
