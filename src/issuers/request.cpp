#include "uscan/issuers/request.h"

#include "signatures.h"
#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"

namespace uscan::issuers {
namespace {

enum class Escaping : uint8_t { none, path, query };

std::string filled(std::string_view text, const Credential& credential, Escaping escaping) {
  std::string out;
  for (size_t at = text.find("${"); at != std::string_view::npos; at = text.find("${")) {
    out += text.substr(0, at);
    text.remove_prefix(at + 2);
    const auto found = credential.values.find(std::string(take_field(text, '}')));
    const std::string value = found != credential.values.end() ? found->second : "";
    out += escaping == Escaping::none ? value : net::percent_encode(value, escaping == Escaping::path ? "/:" : "");
  }
  return out += text;
}

std::string joined(std::string_view base, std::string_view path) {
  while (base.ends_with('/')) base.remove_suffix(1);
  for (size_t at = 0; at < base.size(); at = base.find('/', at + 1)) {
    const std::string shared = std::string(base.substr(at)) + '/';
    if (path.starts_with(shared)) return std::string(base.substr(0, at)).append(path);
  }
  return std::string(base).append(path);
}

}  // namespace

std::optional<net::Url> public_url(const Check& check, const Credential& credential) {
  return net::Url::parse(filled(check.url, credential, Escaping::query));
}

net::Request make_request(const Check& check, const Credential& credential, const net::Url& base, std::time_t now) {
  std::string_view query = check.target;
  std::string target = joined(base.path(), filled(take_field(query, '?'), credential, Escaping::path));
  if (!query.empty()) target += '?' + filled(query, credential, Escaping::query);

  net::Request request{.method = check.method, .url = base.with_target(std::move(target))};
  for (std::string_view header : check.headers) {
    const std::string name(take_field(header, ':'));
    request.headers.push_back({name, filled(trim(header), credential, Escaping::none)});
  }
  if (std::string_view password = check.basic; !password.empty()) {
    const std::string user = filled(take_field(password, ':'), credential, Escaping::none);
    request.headers.push_back(
        {"Authorization", net::basic_authorization(user, filled(password, credential, Escaping::none))});
  }
  if (!check.content_type.empty()) {
    request.headers.push_back({"Content-Type", check.content_type});
    request.body =
        filled(check.body, credential, check.content_type.ends_with("urlencoded") ? Escaping::query : Escaping::none);
  }
  // The signed ones are read as XML where that is their own format.
  if (check.signature == Signature::none && net::find_header(request.headers, "Accept").empty()) {
    request.headers.push_back({"Accept", "application/json"});
  }
  sign(check.signature, credential, now, request);
  return request;
}

}  // namespace uscan::issuers
