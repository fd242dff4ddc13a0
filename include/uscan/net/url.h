#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace uscan::net {

// An http or https URL.
struct Url {
  bool tls = true;
  std::string host;  // Lower case. An IPv6 address has no brackets.
  uint16_t port = 443;
  std::string target = "/";  // Path and query, sent exactly as they are here.
  std::string user_info;     // What stood before '@', still encoded. Never sent or shown.

  // Nothing for another scheme, a bad host or port, or a space or control character anywhere.
  static std::optional<Url> parse(std::string_view text);

  // Where a Location or Link header on this URL's reply points. A user name in it is dropped.
  std::optional<Url> resolve(std::string_view reference) const;

  // The same origin with another path and query.
  Url with_target(std::string new_target) const { return {tls, host, port, std::move(new_target)}; }

  std::string authority() const;  // As in a Host header: the port only if it is not the scheme's own.
  std::string origin() const { return (tls ? "https://" : "http://") + authority(); }
  std::string text() const { return origin() + target; }
  std::string_view path() const;
  std::string_view query() const;  // Without the '?'.
  bool same_origin(const Url& other) const { return tls == other.tls && host == other.host && port == other.port; }
};

// Escapes, in upper-case hex, all but letters, digits, "-._~" and the bytes of `kept`.
std::string percent_encode(std::string_view text, std::string_view kept = {});

// A '%' that starts no escape stays, and so does '+'.
std::string percent_decode(std::string_view text);

}  // namespace uscan::net
