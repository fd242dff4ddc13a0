#include "uscan/net/url.h"

#include <charconv>

#include "uscan/base/ascii.h"

namespace uscan::net {
namespace {

constexpr size_t kNone = std::string_view::npos;
constexpr ByteSet kUnreserved = ByteSet::alnum_and("-._~");
constexpr ByteSet kInHostName = ByteSet::alnum_and("-._");

bool is_printable(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c > ' ' && c != 0x7F; });
}

bool parse_host_and_port(std::string_view text, Url& url) {
  std::string_view host;
  if (text.starts_with('[')) {
    const size_t close = text.find(']');
    if (close == kNone) return false;
    host = text.substr(1, close - 1);
    text.remove_prefix(close + 1);
    if (host.find(':') == kNone || host.find_first_not_of("0123456789abcdefABCDEF:.") != kNone) return false;
  } else {
    host = text.substr(0, text.find(':'));
    text.remove_prefix(host.size());
    if (host.empty() || !std::ranges::all_of(host, [](char c) { return kInHostName.has(c); })) return false;
  }
  url.host = lowered(host);
  if (text.empty()) return true;
  const auto [end, error] = std::from_chars(text.data() + 1, text.data() + text.size(), url.port);
  return text.front() == ':' && error == std::errc() && end == text.data() + text.size() && url.port != 0;
}

bool has_scheme(std::string_view reference) {
  const size_t end = reference.find_first_of(":/?");
  return end != kNone && reference[end] == ':';
}

}  // namespace

std::optional<Url> Url::parse(std::string_view text) {
  const size_t scheme_end = text.find("://");
  if (scheme_end == kNone || !is_printable(text)) return std::nullopt;
  const std::string scheme = lowered(text.substr(0, scheme_end));
  if (scheme != "https" && scheme != "http") return std::nullopt;
  Url url;
  url.tls = scheme == "https";
  url.port = url.tls ? 443 : 80;

  text.remove_prefix(scheme_end + 3);
  text = text.substr(0, text.find('#'));
  std::string_view authority = text.substr(0, text.find_first_of("/?"));
  text.remove_prefix(authority.size());
  if (const size_t at = authority.rfind('@'); at != kNone) {
    url.user_info = authority.substr(0, at);
    authority.remove_prefix(at + 1);
  }
  if (!parse_host_and_port(authority, url)) return std::nullopt;
  url.target = (text.starts_with('/') ? "" : "/") + std::string(text);
  return url;
}

std::optional<Url> Url::resolve(std::string_view reference) const {
  std::string base;
  if (reference.starts_with("//")) {
    base = tls ? "https:" : "http:";
  } else if (reference.starts_with('/')) {
    base = origin();
  } else if (reference.starts_with('?')) {
    base = origin().append(path());
  } else if (!has_scheme(reference)) {
    base = origin().append(path().substr(0, path().rfind('/') + 1));
  }
  std::optional<Url> url = parse(base.append(reference));
  if (url) url->user_info.clear();
  return url;
}

std::string Url::authority() const {
  const std::string name = host.find(':') == kNone ? host : '[' + host + ']';
  return port == (tls ? 443 : 80) ? name : name + ':' + std::to_string(port);
}

std::string_view Url::path() const { return std::string_view(target).substr(0, target.find('?')); }

std::string_view Url::query() const {
  return std::string_view(target).substr(std::min(path().size() + 1, target.size()));
}

std::string percent_encode(std::string_view text, std::string_view kept) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string encoded;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (kUnreserved.has(c) || kept.find(c) != kNone) {
      encoded += c;
    } else {
      encoded += {'%', kDigits[byte >> 4], kDigits[byte & 15]};
    }
  }
  return encoded;
}

std::string percent_decode(std::string_view text) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '%' && at + 2 < text.size() && is_hex(text[at + 1]) && is_hex(text[at + 2])) {
      decoded += static_cast<char>(hex_value(text[at + 1]) * 16 + hex_value(text[at + 2]));
      at += 2;
    } else {
      decoded += text[at];
    }
  }
  return decoded;
}

}  // namespace uscan::net
